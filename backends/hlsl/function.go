package hlsl

import (
	"cmp"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A function writes one of the IR.
type function struct {
	*printer
	*plan
	f *ir.Func

	lines  []line
	depth  int
	locals []string // the names in scope, the newest last

	prologue, epilogue []string // statements for the start, and for each return

	// Of an entry point whose vertices are structs: see records.go.
	members            map[*ir.Value]*member // by parameter
	streams            []stream
	result, resultType string // the control point that a hull stage returns

	clause   *[]string  // if set, statements go here to become the step of a for statement
	latest   assignment // the last one written
	newest   int        // see assignment; it covers all since the last statement
	canReach bool       // control can get to the next line
	relaxed  bool       // the operands that are being spelled have 16 bits or more
	repeats  *ir.Value  // the block that continue leaves
}

// An assignment is a line that a for statement may take into its header.
type assignment struct {
	line   int
	target *variable
	newest int // the last line that declares something it reads
}

func (p *printer) writeFunc(f *ir.Func) {
	p.pos = f.Pos
	clear(p.names.suffix)
	w := &function{printer: p, plan: newPlan(f, &p.effects), f: f}
	w.signature()
	w.line("{")
	w.scoped(func() {
		for _, text := range w.prologue {
			w.statement(text)
		}
		w.region(f.Body, nil)
	})
	w.line("}")
	w.release(0)
	p.writeLines(w.lines)
}

func (w *function) signature() {
	var params []string
	if w.f.Entry != nil {
		w.entryAttributes(w.f.Entry)
		params = w.varyings()
	} else {
		params = w.parameters()
	}
	head := cmp.Or(w.resultType, w.typeName(w.f.Result)) + " " + w.funcs[w.f] + "("
	if w.f.Flags&ir.Exported != 0 && w.f.Entry == nil {
		head = "export " + head
	}
	if text := head + strings.Join(params, ", ") + ")"; len(text) <= maxWidth || len(params) == 0 {
		w.line(text)
		return
	}
	w.line(head)
	w.scoped(func() {
		for _, param := range params[:len(params)-1] {
			w.line(param + ",")
		}
		w.line(params[len(params)-1] + ")")
	})
}

func (w *function) parameters() (params []string) {
	for _, param := range w.f.Params {
		x := w.variableOf(param)
		text := w.declaration(x.typ, w.name(x))
		if param.Flags&ir.Out != 0 {
			text = "out " + text
		} else if param.Type.Kind == ir.Pointer {
			text = "inout " + text
		}
		params = append(params, text)
	}
	return params
}

func (w *function) line(text string) { w.lines = append(w.lines, line{w.depth, text, w.printer.pos}) }

func (w *function) statement(text string) {
	w.newest = 0
	if w.clause != nil {
		*w.clause = append(*w.clause, text)
	} else {
		w.line(text + ";")
	}
}

// scoped indents what body writes, and then frees the names that it took.
func (w *function) scoped(body func()) {
	outer := len(w.locals)
	w.depth++
	body()
	w.depth--
	w.release(outer)
}

// braced is scoped with braces, unless the body turns out to be one line.
func (w *function) braced(body func()) {
	open := len(w.lines)
	w.line("{")
	w.scoped(body)
	if len(w.lines) == open+2 && w.lines[open+1].text != "" {
		w.lines[open].text = ""
	} else {
		w.line("}")
	}
}

func (w *function) takeLocal(hint string) string {
	name := w.names.take(hint)
	w.locals = append(w.locals, name)
	return name
}

func (w *function) release(keep int) {
	for _, name := range w.locals[keep:] {
		delete(w.names.taken, name)
	}
	w.locals = w.locals[:keep]
}

// name names a variable that the line to come declares.
func (w *function) name(x *variable) string {
	x.name, x.line = w.takeLocal(x.hint), len(w.lines)
	return x.name
}

func (w *function) declarationOf(x *variable) string {
	w.typeName(elementOf(x.typ)) // so that the variable cannot take the type's name
	if x.view != nil {
		return w.resourceType(x.view) + " " + w.name(x)
	}
	if x.precise {
		return "precise " + w.declaration(x.typ, w.name(x))
	}
	return w.declaration(x.typ, w.name(x))
}

func elementOf(t *ir.Type) *ir.Type {
	elem, _ := splitArray(t)
	return elem
}

// declare declares x unless that has been done, and returns it. The step of a for statement is
// written before its body, so what the step needs gets declared ahead of the loop.
func (w *function) declare(x *variable) expr {
	if x.name == "" {
		w.line(w.declarationOf(x) + ";")
	}
	w.newest = max(w.newest, x.line)
	return primary(x.name)
}

// set gives a variable a value, and declares it if need be.
func (w *function) set(x *variable, value expr) {
	newest := w.newest
	if x.name == "" && w.clause == nil {
		w.statement(w.declarationOf(x) + " = " + value.text)
	} else {
		w.assign(w.declare(x), x.typ, value)
	}
	w.latest = assignment{len(w.lines) - 1, x, newest}
}

func (w *function) assign(target expr, t *ir.Type, value expr) {
	value = w.unlisted(value, t)
	byOne := (value.right == "1" || value.right == "1u") && t.Kind == ir.Number
	switch {
	case value.compound == "" || value.left != target.text:
		w.statement(target.text + " = " + value.text)
	case byOne && (value.compound == "+" || value.compound == "-"):
		w.statement(target.text + value.compound + value.compound)
	default:
		w.statement(target.text + " " + value.compound + "= " + value.right)
	}
}

// unlisted puts an initializer list, which is no expression, in a variable.
func (w *function) unlisted(value expr, t *ir.Type) expr {
	if !value.isList {
		return value
	}
	return w.declare(w.temporary(t, value))
}

func (w *function) temporary(t *ir.Type, value expr) *variable {
	x := &variable{typ: t}
	w.set(x, value)
	return x
}

// instruction writes one that is neither a construct nor a terminator.
func (w *function) instruction(v *ir.Value) {
	x := w.variableOf(v)
	switch {
	case v.Op == ir.OpVar:
		if x.initializer == nil {
			w.declare(x)
		}
	case isStatement(v):
		statementWriter(v)(w, v)
	case x == nil:
		w.statement(w.compute(v).text)
	default:
		if x.hint == "" && v.Op == ir.OpLoad {
			x.hint = w.hintFor(v.Args[0])
		}
		w.set(x, w.compute(v))
	}
}

// hintFor returns a name for what was loaded from addr.
func (w *function) hintFor(addr *ir.Value) string {
	if addr.Op == ir.OpFieldAddr {
		return addr.Args[0].Type.Elem.Fields[addr.Index()].Name
	}
	return addr.Name
}
