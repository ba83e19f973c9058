// Package peers compares what a host sees of slir's SPIR-V with what it sees of dxc's and slangc's.
package peers
