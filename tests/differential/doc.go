// Package differential runs random programs along every route through the compiler, and
// compares the results.
package differential
