// Slir compiles, checks, optimizes, runs and tests shaders. "slir help" lists its commands, which are in package cli.
package main

import "github.com/slir-lang/slir/cmd/slir/cli"

func main() { cli.Main() }
