package llvm

import (
	"bytes"
	"strconv"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/constant"
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

const cacheLine = 64

// A module is the output, and what its kernels share.
type module struct {
	constants
	out      *ll.Module
	target   target
	diags    *diag.List
	declared map[string]*ll.Func
	symbols  map[string]bool
	structs  map[*ir.Type][]int64 // see fieldOffsets
	data     map[string]val       // constant bytes, by their contents
	tables   map[*ir.Global]val
	blank    val // see zeroes
}

func newModule(t target, diags *diag.List) *module {
	return &module{
		constants: constants{vectors: map[vectorKey]*types.VectorType{}, literals: map[literalKey]*literal{}},
		out:       ll.NewModule(), target: t, diags: diags, declared: map[string]*ll.Func{}, symbols: map[string]bool{},
		structs: map[*ir.Type][]int64{}, data: map[string]val{}, tables: map[*ir.Global]val{},
	}
}

func (m *module) print() []byte {
	text := bytes.NewBufferString("; Written by slir. Its docs/cpu.md describes slir_kernel and slir_dispatch.\n\n")
	m.out.WriteTo(text) // a buffer takes everything
	return text.Bytes()
}

// symbol returns a C identifier that is like name, and not taken yet.
func (m *module) symbol(name string) string {
	letters := []byte("slir_" + name)
	for i, c := range letters {
		if (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z') {
			letters[i] = '_'
		}
	}
	symbol := string(letters)
	for n := 2; m.symbols[symbol]; n++ {
		symbol = string(letters) + "_" + strconv.Itoa(n)
	}
	m.symbols[symbol] = true
	return symbol
}

func (m *module) internalFunc(name string, result types.Type, params []*ll.Param) *ll.Func {
	fn := m.out.NewFunc(name, result, params...)
	fn.Linkage, fn.FuncAttrs = enum.LinkageInternal, []ll.FuncAttribute{enum.FuncAttrNoUnwind}
	if m.target.avx512 { // or LLVM would split the vectors, to spare the clock of older processors
		fn.FuncAttrs = append(fn.FuncAttrs, ll.AttrPair{Key: "prefer-vector-width", Value: "512"})
	}
	return fn
}

// memoryParams returns the dispatch, and then addresses of memory that nothing else reaches.
func memoryParams(names ...string) []*ll.Param {
	params := []*ll.Param{ll.NewParam("dispatch", types.I8Ptr)}
	for _, name := range names {
		p := ll.NewParam(name, types.I8Ptr)
		p.Attrs, params = []ll.ParamAttribute{enum.ParamAttrNoAlias}, append(params, p)
	}
	return params
}

// global returns the address of a constant, as an i8*.
func (m *module) global(init constant.Constant, align ll.Align) constant.Constant {
	g := m.out.NewGlobalDef("data."+strconv.Itoa(len(m.out.Globals)), init)
	g.Linkage, g.Immutable, g.Align = enum.LinkagePrivate, true, align
	return constant.NewBitCast(g, types.I8Ptr)
}

// text returns the address of a C string.
func (m *module) text(s string) val {
	if m.data[s] == nil {
		m.data[s] = m.global(constant.NewCharArrayFromString(s+"\x00"), 1)
	}
	return m.data[s]
}

// zeroes returns the address that reads out of bounds go to. It has room for the widest chunk.
func (m *module) zeroes() val {
	if m.blank == nil {
		m.blank = m.global(constant.NewZeroInitializer(types.NewArray(128, types.I64)), cacheLine)
	}
	return m.blank
}

// maxTable bounds the bytes of a constant array.
const maxTable = 1 << 26

// constantTable returns the address of a global that never changes, as planar memory.
func (e *emitter) constantTable(g *ir.Global) val {
	if e.tables[g] != nil {
		return e.tables[g]
	}
	size := e.packedSize(g.Type())
	if size > maxTable {
		e.diags.Errorf(g.Pos, "the constant %s is too large; the limit is %d MB", g.Name, maxTable>>20)
		return e.zeroes()
	}
	data := make([]byte, size+4*window)
	e.fillTable(data, place{arrangement: planar, t: g.Type(), elements: 1}, initialValue(e.source.Module, g))
	e.tables[g] = e.global(constant.NewCharArray(data), cacheLine)
	return e.tables[g]
}

func (m *module) fillTable(data []byte, p place, c *ir.Value) {
	for i, part := range c.Args {
		m.fillTable(data, m.part(p, int64(i)), part)
	}
	if c.Type.Kind == ir.Number {
		size := int64(c.Type.Scalar.Size())
		for i := range size {
			data[p.offset+p.element*size+i] = byte(c.Imm >> (8 * i))
		}
	}
}

func alignOf(t types.Type) ll.Align { return ll.Align(bitsIn(t) / 8) }

func roundUp(n, step int64) int64 { return (n + step - 1) / step * step }
