//go:build !(linux && amd64)

package jit

const linksItself = false

func link(object []byte) (*kernel, func() error, error) { return linkByORC(object) }

// describeMachine has no use where linking needs libLLVM anyway.
func describeMachine() (description string, ok bool) { return "", false }
