package slir

import (
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// Preprocess returns the text of a Slang or HLSL source, with its macros expanded and its includes in place.
func Preprocess(opts *Options, source Source) (out *Output, err error) {
	defer catch("the preprocessor", &err)
	var o Options
	if opts != nil {
		o = *opts
	}
	diags := o.context(&diag.FileSet{}).Diags
	text := frontend.Preprocess(source, o.frontEnd(), diags)
	if diags.HasErrors() {
		return nil, diags.Err()
	}
	return &Output{Code: []byte(text), Warnings: diags.All(), Files: namesOnDisk(diags.Files)}, nil
}
