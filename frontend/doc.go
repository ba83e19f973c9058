// Package frontend turns Slang, HLSL and BWSL source into IR: it loads the files, parses,
// checks and lowers them.
package frontend
