// Package legalize holds the passes that remove from the IR what a target cannot express.
package legalize
