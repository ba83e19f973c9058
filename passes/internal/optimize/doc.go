// Package optimize holds the passes that make a module smaller or faster.
//
// Each takes time linear in its input, or in its input times the depth of nesting. A pass over
// several functions reuses its tables from one to the next.
package optimize
