// Package lsp is the language server for Slang, HLSL, BWSL and IR text. Follow one keystroke through it:
//
//	return light.po|
//
// The editor sends the change, and the server makes a new snapshot: the text of every open buffer, which
// never changes afterwards (server.go, buffer.go). Each request works on the snapshot that was current when
// it came, in a goroutine of its own, so none waits for another or sees half an edit.
//
// The file is not always what gets compiled. A header belongs to a file that includes it, and flags come
// from compile_commands.json and slir.json (unit.go, workspace.go). What the compiler makes of that root is
// a program (program.go). Its diagnostics go out unless a later edit has cancelled them (diagnose.go).
//
// The editor also asks for completions. The statement does not parse, so a probe takes its place that
// holds only "light" (probe.go). The checker looks at this one function, and lists the members (complete.go).
//
// Hover, references, rename and colours read the mentions of a program: each name with its symbol
// (mention.go). Most are the checker's. It never sees inactive code or the bodies of macros, so there the
// tokens give a guess (guess.go). A rename is compiled before it is offered (rename.go).
//
// Inside, a place is a path and a byte offset. Only text.go knows of lines and UTF-16.
//
// The libraries here carry the messages and declare their types, and do no work at start-up. A whole
// framework such as go.lsp.dev/protocol would add 0.2 ms to every compile, with package net.
package lsp
