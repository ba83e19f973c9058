package slir

import (
	"context"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// A Draft is Check in two steps, for an editor: the first can be cancelled, and tells what the names mean.
type Draft struct {
	*frontend.Analysis
	passes *passes.Context
}

// CheckDraft runs the front end as far as the checker.
func CheckDraft(ctx context.Context, opts Options, source Source, editing frontend.Editing) (d *Draft, err error) {
	defer catch("the front end", &err)
	opts.CheckAll = true
	opts.adopt(source)
	d = &Draft{passes: opts.context(&diag.FileSet{})}
	d.Analysis = frontend.AnalyzeDraft(ctx, source, opts.frontEnd(), editing, d.passes.Diags)
	return d, d.Err()
}

// Finish lowers the draft, and runs the passes that find mistakes. Those join Diagnostics, so an error
// is a *Fault. The module is nil if the source has none.
func (d *Draft) Finish() (m *ir.Module, err error) {
	defer catch("the front end", &err)
	m = d.Lower()
	if m == nil {
		return nil, nil
	}
	checks := append(passes.Diagnostics(d.passes.Options), passes.Differentiation(m)...)
	if fault, ok := passes.Run(m, d.passes, checks...).(*Fault); ok {
		return nil, fault
	}
	return m, nil
}
