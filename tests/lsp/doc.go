// Package lsp tests the language server as an editor sees it.
package lsp
