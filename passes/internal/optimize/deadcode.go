package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// DeadCode removes what cannot bear on an effect or a result: instructions, whole constructs,
// results, loop parameters, and variables that are never read, with their stores. A loop that
// may never end stays.
func (o *Optimizer) DeadCode(f *ir.Func) {
	d := &o.codeRemover
	d.effects = &o.effects
	d.cells.reset(f)
	d.needs.reset(f)
	d.survey(f.Body, nil)
	for len(d.work) > 0 {
		v := d.work[len(d.work)-1]
		d.work = d.work[:len(d.work)-1]
		d.trace(v)
	}
	d.remove(&f.Body)
	f.Renumber()
}

type codeRemover struct {
	effects *analysis.Effects
	cells   table[liveness]
	needs   lists // a construct's exits; a variable's stores
	work    []*ir.Value
}

type liveness struct {
	owner *ir.Value // the enclosing construct; of a result or a parameter, its own
	place int32     // among the results or parameters
	live  bool
}

func (d *codeRemover) mark(v *ir.Value) {
	if v != nil && v.ID != 0 && !d.cells.cells[v.ID].live {
		d.cells.cells[v.ID].live = true
		d.work = append(d.work, v)
	}
}

// survey records the structure, and marks what is needed for its own sake.
func (d *codeRemover) survey(r ir.Region, owner *ir.Value) {
	for _, v := range r {
		d.cells.at(v).owner = owner
		switch {
		case v.Op == ir.OpExit:
			d.needs.push(v.Target(), v)
		case v.Op == ir.OpStore && v.Args[0].Root().Op == ir.OpVar:
			d.needs.push(v.Args[0].Root(), v)
		case v.Op == ir.OpReturn, v.Op.Is(ir.Writes) && !d.effects.Of(v).IsRemovable():
			d.mark(v)
		case v.Op.Is(ir.Construct):
			d.surveyConstruct(v)
		}
	}
}

func (d *codeRemover) surveyConstruct(v *ir.Value) {
	for _, list := range [...][]*ir.Value{v.Ctl.Params, v.Ctl.Results} {
		for i, x := range list {
			*d.cells.at(x) = liveness{owner: v, place: int32(i)}
		}
	}
	for _, r := range v.Ctl.Regions {
		d.survey(r, v)
	}
	if v.Op == ir.OpLoop && !analysis.IsCounted(v) {
		d.mark(v)
	}
}

// trace marks what a live value needs.
func (d *codeRemover) trace(v *ir.Value) {
	cell := d.cells.get(v)
	d.mark(cell.owner)
	switch v.Op {
	case ir.OpExit:
	case ir.OpResult:
		for e := d.needs.next(cell.owner); e != nil; e = d.needs.next(e) {
			d.mark(e.Args[cell.place])
		}
	case ir.OpParam:
		if loop := cell.owner; loop != nil {
			d.mark(loop.Args[cell.place])
			if next := loop.Ctl.Regions[0].Last(); next.Op == ir.OpNext {
				d.mark(next.Args[cell.place])
			}
		}
	case ir.OpIf, ir.OpSwitch:
		d.mark(v.Args[0])
		fallthrough
	case ir.OpLoop, ir.OpBlock, ir.OpVar:
		for e := d.needs.next(v); e != nil; e = d.needs.next(e) {
			d.mark(e)
		}
	default:
		for _, arg := range v.Args {
			d.mark(arg)
		}
	}
}

func (d *codeRemover) isDead(v *ir.Value) bool { return !d.cells.cells[v.ID].live }

func (d *codeRemover) remove(r *ir.Region) {
	kept := (*r)[:0]
	for _, v := range *r {
		switch {
		case v.Op == ir.OpExit:
			v.Args = d.liveArgs(v.Args, v.Ctl.Results)
		case v.Op == ir.OpNext:
			v.Args = d.liveArgs(v.Args, v.Ctl.Params)
		case v.Op.Is(ir.Terminator):
		case d.isDead(v):
			continue
		case v.Op.Is(ir.Construct):
			for i := range v.Ctl.Regions {
				d.remove(&v.Ctl.Regions[i])
			}
			if v.Op == ir.OpLoop {
				v.Args = d.liveArgs(v.Args, v.Ctl.Params)
			}
			v.Ctl.Params, v.Ctl.Results = slices.DeleteFunc(v.Ctl.Params,
				d.isDead), slices.DeleteFunc(v.Ctl.Results, d.isDead)
		}
		kept = append(kept, v)
	}
	*r = kept
}

// liveArgs keeps the operands that set live values.
func (d *codeRemover) liveArgs(args, set []*ir.Value) []*ir.Value {
	kept := args[:0]
	for i, arg := range args {
		if !d.isDead(set[i]) {
			kept = append(kept, arg)
		}
	}
	return kept
}
