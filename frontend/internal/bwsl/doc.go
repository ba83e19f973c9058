// Package bwsl reads BWSL, and translates it into the syntax tree that it shares with Slang and
// HLSL. The translation resolves every name and removes all that is only notation. The types of
// expressions are left to the checker. Follow this through:
//
//	pipeline Scene {
//	    attributes { position: float3 }
//	    variants { doubled: bool = true; }
//	    place :: () -> float4 { return float4(attributes.position, 1.0); }
//	    pass "Main" {
//	        use attributes { position }
//	        vertex {
//	            output.position = place();
//	            eval if (variants.doubled) { output.position.xy *= 2.0; }
//	        }
//	    }
//	}
//
// # The steps
//
// The parser (parse*.go) builds the nodes of tree.go for what only BWSL has, and the shared ones
// for the rest. Then link finds the imported modules and their submodules.
//
// Next, declareModule enters the names of each module in its scope. Scene becomes a namespace.
// Declarations may come in any order, so a type or a constant is worked out on first use, by its
// method ready, and bodies wait in a queue, through later.
//
// Then defineModule turns resources into globals, and each pass into its stages. An env is the place
// where the translation of a body stands: its scope, its stage and its function. The vertex block
// becomes a plain function. Its input and output are ports: static variables, which are added as
// the code names them. Here they are attribute_position and output_position.
//
// The function place reads an attribute, so its meaning depends on the stage that calls it: it is
// staged. Such a function is translated again for each stage, and each copy is checked only if it
// is called. The copy for no stage in particular belongs to the neutral stage.
//
// The eval if is decided here. The files known*.go find the value of its condition, for which they
// leave all arithmetic to ir.Eval, and unroll.go keeps the branch that is taken.
//
// Last, entryPoints adds the function Main_vertex, which fills the input ports from its parameters,
// calls the body and hands over the outputs.
//
// Two things have no like in the shared tree. An enum with payloads becomes a struct with a tag
// (enum.go), and a pointer becomes a number that selects a place (pointer.go). A name that the
// translation makes up holds a "." or a "'", so that no source can spell it.
//
// # Errors
//
// The translation goes on after an error, and leaves a BadExpr of which the checker says nothing.
// The file recover.go does the same for syntax errors. A mistake that counts only if a stage calls
// the function is not reported here: it becomes a syntax.Fault, for the checker to come upon.
package bwsl
