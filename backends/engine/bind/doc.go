// Package bind moves data between the host and a shader's resources. It follows the layout
// that the module records, so the host never counts padding.
//
// A Set takes Go values, or the text that "slir run -bind" takes, and gives results back as
// Go values, text, JSON or images. docs/running.md describes the text, and docs/go.md the Go values.
package bind
