// Package analysis answers questions about the IR without changing it: which functions call
// which, what effects they have, and which values are the same in every invocation.
package analysis
