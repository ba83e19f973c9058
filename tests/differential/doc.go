// Package differential runs generated programs along every route through the compiler, and
// compares the results.
package differential
