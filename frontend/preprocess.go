package frontend

import (
	"cmp"

	"github.com/slir-lang/slir/ir/diag"
)

// Preprocess returns the text of a Slang or HLSL source with its macros expanded and its includes in
// place. It means nothing once an error is reported to diags.
func Preprocess(source Source, opts *Options, diags *diag.List) string {
	lang, l := cmp.Or(source.Lang, LangOf(source.Name)), newLoader(opts, diags)
	if lang != Slang && lang != HLSL {
		diags.Errorf(0, "%s is neither Slang nor HLSL, and so has no preprocessor", source.Name)
		return ""
	}
	file := l.open(source)
	if file == nil {
		return ""
	}
	output, _ := l.preprocess(file, lang)
	return output.Text(diags.Files)
}
