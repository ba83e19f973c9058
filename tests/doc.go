// Package tests checks slir from the outside, through its command. README.md tells how to add a case.
package tests
