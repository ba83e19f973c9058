package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

func (c *builtinCall) rawLoad() *ir.Value {
	if !c.fitsRaw(c.result()) {
		return nil
	}
	return c.loadRaw(c.result(), 0)
}

func (c *builtinCall) rawStore() *ir.Value {
	if c.fitsRaw(c.args[2].Type) {
		c.storeRaw(c.args[2], 0)
	}
	return nil
}

func (c *builtinCall) fitsRaw(t *ir.Type) bool {
	fits := t.IsPlainData() && !host.IsOpen(t)
	if !fits {
		c.diags.Errorf(c.Pos, "a byte-address buffer holds only plain data of a known size")
	}
	return fits
}

func (c *builtinCall) loadRaw(t *ir.Type, offset int) *ir.Value {
	placed := c.rawParts(t)
	if placed == nil {
		return c.Load(c.rawAddr(t, offset))
	}
	return c.Assemble(t, func(i int) *ir.Value { return c.loadRaw(t.Part(i), offset+placed.Offset(i)) })
}

func (c *builtinCall) storeRaw(x *ir.Value, offset int) {
	placed := c.rawParts(x.Type)
	if placed == nil {
		c.Store(c.rawAddr(x.Type, offset), x)
		return
	}
	for i := range placed.NumParts() {
		c.storeRaw(c.Extract(x, i), offset+placed.Offset(i))
	}
}

// rawParts returns the twin of a struct, or of an array of them, that tells where its parts are.
// It is nil if one access will do for the whole.
func (c *builtinCall) rawParts(t *ir.Type) *ir.Type {
	inner, rule := t, c.opts.Layouts.RawFields
	for inner.Kind == ir.Array {
		inner = inner.Elem
	}
	if rule == ir.NoRule || inner.Kind != ir.Struct || rule == c.opts.Layouts.Raw && !holdsRowMajor(inner) {
		return nil
	}
	return c.host.LayOut(t, rule)
}

func holdsRowMajor(t *ir.Type) bool {
	if t.Kind == ir.Array {
		return holdsRowMajor(t.Elem)
	}
	return t.Kind == ir.Struct && slices.ContainsFunc(t.Fields, func(f ir.Field) bool {
		return f.Major == ir.RowMajor || holdsRowMajor(f.Type)
	})
}

// rawAddr returns the address of a t, so many bytes after the offset that the first argument gives.
func (c *builtinCall) rawAddr(t *ir.Type, offset int) *ir.Value {
	at, rule := c.args[1], c.opts.Layouts.Raw
	if offset != 0 {
		at = c.Op(ir.OpAdd, at, c.ConstInt(at.Type, int64(offset)))
	}
	switch c.opts.Layouts.RawOrder {
	case host.RawByColumn:
		return c.RawAddr(c.args[0], at, layout.Apply(&c.Types, t, rule, ir.ColumnMajor))
	case host.RawByRow:
		return c.RawAddr(c.args[0], at, layout.Apply(&c.Types, t, rule, ir.RowMajor))
	}
	return c.RawAddr(c.args[0], at, c.host.LayOut(t, rule))
}
