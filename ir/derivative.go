package ir

import "slices"

// This file holds what a module says about derivatives. The passes linearize and transpose act on
// it, and leave none of it, so no later pass and no back end meets it.
//
// The derivative of a value has its tangent type. A function's tangent operands are the parameters
// that have such a type and lack NoDiff, and then its result likewise. So for
//
//	func @f(%x: f32, %n: i32, %sum: ptr<local, f32>) -> f32
//
// a forward derivative computes what f does, and takes each tangent after the parameters:
//
//	(%x: f32, %n: i32, %sum: ptr<local, f32>, %d_x: f32, %d_sum: ptr<local, f32>, %d_result: ptr<local, f32>) -> f32
//
// A backward derivative takes the values that f would start from, and the address of each tangent. Those
// hold the gradient of what f gives when it starts, and that of what f takes when it ends:
//
//	(%x: f32, %n: i32, %sum: f32, %d_x: ptr<local, f32>, %d_sum: ptr<local, f32>, %d_result: ptr<local, f32>)

// A Derivative says that one function is a derivative of another, or is to become one.
type Derivative struct {
	Kind     DerivativeKind
	Func, Of *Func
}

// DerivativeKind is the kind of a Derivative.
type DerivativeKind uint8

// The kinds of derivative. The passes replace the body of one that is wanted.
const (
	WantForward DerivativeKind = iota
	WantBackward
	WantTranspose // of a forward derivative whose Linear instructions are marked
	CustomForward
	CustomBackward
	CustomTranspose // the backward derivative for such a function
	Substitute      // has the same signature, and is differentiated in its place
)

var derivativeKindNames = [...]string{
	"want_forward", "want_backward", "want_transpose", "custom_forward", "custom_backward", "custom_transpose",
	"substitute",
}

func (k DerivativeKind) String() string { return derivativeKindNames[k] }

// IsWanted reports whether the passes are to make the function's body.
func (k DerivativeKind) IsWanted() bool { return k <= WantTranspose }

// A Tangent gives a struct or a union the type of its derivatives. One that has none carries no derivative.
type Tangent struct {
	Of, Type *Type
	// Fields holds, for each field of Of, the field of Type that is its derivative, or NoField.
	Fields []int
	// IsLocation is set if a value says where data lies, and its derivative where the derivatives of
	// that do. It is then passed by value, from caller to callee, to a backward derivative too.
	IsLocation bool
}

// NoField stands for the derivative of a field that has none.
const NoField = -1

// AddTangent declares the tangent of a type.
func (m *Module) AddTangent(t *Tangent) {
	if m.tangentOf == nil {
		m.tangentOf = map[*Type]*Tangent{}
	}
	m.tangents, m.tangentOf[t.Of] = append(m.tangents, t), t
}

// Tangents returns those that have been declared, in order.
func (m *Module) Tangents() []*Tangent { return m.tangents }

// TangentType returns the type of the derivative of a value or of an address, or nil if there is none.
func (m *Module) TangentType(t *Type) *Type {
	switch t = t.Plain(); {
	case t.Scalar.IsFloat():
		return t
	case t.HasFields() && m.tangentOf[t] != nil:
		return m.tangentOf[t].Type
	case t.Kind != Array && t.Kind != Pointer, t.Len == Unsized:
		return nil
	}
	switch elem := m.TangentType(t.Elem); {
	case elem == nil:
		return nil
	case t.Kind == Array:
		return m.Array(elem, t.Len)
	default:
		return m.Pointer(Local, elem)
	}
}

// TangentPart returns the part of the tangent of t that is the derivative of part i, or NoField.
func (m *Module) TangentPart(t *Type, i int) int {
	switch tangent := m.tangentOf[t.Plain()]; {
	case tangent != nil:
		return tangent.Fields[i]
	case t.HasFields():
		return NoField
	}
	return i
}

// IsLocation reports whether the derivative of a value, or of what an address leads to, is a location.
func (m *Module) IsLocation(t *Type) bool {
	for t.Kind == Array || t.Kind == Pointer {
		t = t.Elem
	}
	tangent := m.tangentOf[t.Plain()]
	return tangent != nil && tangent.IsLocation
}

// ParamTangent returns the type of a parameter's derivative, or nil if it is no tangent operand.
func (m *Module) ParamTangent(p *Value) *Type {
	if p.Flags&NoDiff != 0 {
		return nil
	}
	return m.TangentType(p.Type)
}

// ResultTangent returns the type of the derivative of f's result, or nil if it is no tangent operand.
func (f *Func) ResultTangent() *Type {
	if f.Flags&NoDiffResult != 0 {
		return nil
	}
	return f.Module.TangentType(f.Result)
}

// A DerivativeParam is a parameter of a derivative.
type DerivativeParam struct {
	Name  string
	Type  *Type
	Flags Flags
}

// ForwardParams returns the parameters of a forward derivative of f.
func (f *Func) ForwardParams() (params []DerivativeParam) {
	for _, p := range f.Params {
		params = append(params, DerivativeParam{p.Name, p.Type, p.Flags})
	}
	for _, p := range f.Params {
		if t := f.Module.ParamTangent(p); t != nil {
			params = append(params, DerivativeParam{TangentName(p.Name), t, p.Flags})
		}
	}
	if t := f.ResultTangent(); t != nil {
		params = append(params, DerivativeParam{"d_result", f.Module.Pointer(Local, t), Out})
	}
	return params
}

// BackwardParams returns the parameters of a backward derivative of f.
func (f *Func) BackwardParams() []DerivativeParam {
	m, params := f.Module, f.ForwardParams()
	for i := range params {
		p := &params[i]
		switch isAddress := p.Type.Kind == Pointer; {
		case i < len(f.Params) && isAddress:
			p.Type, p.Flags = p.Type.Elem.Plain(), 0
		case i < len(f.Params), isAddress, m.IsLocation(p.Type):
			p.Flags = 0
		default:
			p.Type, p.Flags = m.Pointer(Local, p.Type), Out
		}
	}
	return params
}

// TangentName returns the name of the derivative of a value with this name.
func TangentName(name string) string {
	if name == "" {
		return ""
	}
	return "d_" + name
}

// MaxIters returns the rounds that the source promises a loop to stay within, or 0.
func (v *Value) MaxIters() int { return int(v.Imm) }

// The flags that only derivatives need.
const (
	derivativeFlags     = NoDiff | Linear
	derivativeFuncFlags = Differentiable | NoDiffResult | PreferCheckpoint | PreferRecompute
)

// MentionsDerivatives reports whether the module asks for a derivative, or has a function that may have one.
func (m *Module) MentionsDerivatives() bool {
	isMarked := func(f *Func) bool { return f.Flags&derivativeFuncFlags != 0 }
	return len(m.Derivatives) > 0 || len(m.tangents) > 0 || slices.ContainsFunc(m.Funcs, isMarked)
}

// WantsLinearizing reports whether the module asks for a derivative that is not the transpose of one that it has.
func (m *Module) WantsLinearizing() bool {
	return slices.ContainsFunc(m.Derivatives, func(d Derivative) bool { return d.Kind < WantTranspose })
}

// ForgetDerivatives removes all that the module says about derivatives.
func (m *Module) ForgetDerivatives() {
	m.Derivatives, m.tangents, m.tangentOf = nil, nil, nil
	unmark := func(values ...*Value) {
		for _, v := range values {
			v.Flags &^= derivativeFlags
		}
	}
	for _, f := range m.Funcs {
		f.Flags &^= derivativeFuncFlags
		unmark(f.Params...)
		f.Walk(func(v *Value) {
			unmark(v)
			if v.Op.Is(Construct) {
				v.Imm = 0
				unmark(v.Ctl.Params...)
				unmark(v.Ctl.Results...)
			}
		})
	}
}

// cloneDerivatives gives n what m says about the functions that it has copies of.
func (n *Module) cloneDerivatives(m *Module, copies map[*Func]*Func) {
	for _, t := range m.tangents {
		n.AddTangent(t)
	}
	for _, d := range m.Derivatives {
		if copies[d.Func] != nil && copies[d.Of] != nil {
			n.Derivatives = append(n.Derivatives, Derivative{d.Kind, copies[d.Func], copies[d.Of]})
		}
	}
}

func (c *verifier) derivatives() {
	for _, t := range c.tangents {
		c.name, c.pos = t.Of.Name, 0
		c.tangent(t)
	}
	for _, d := range c.Derivatives {
		c.name, c.pos = d.Func.Name, d.Func.Pos
		c.need(c.funcs[d.Func] && c.funcs[d.Of], "it, or what it is a derivative of, is not in the module")
		c.need(d.Func.Entry == nil && d.Of.Entry == nil, "an entry point neither has a derivative nor is one")
		params, result := derivativeSignature(d)
		c.need(len(d.Func.Params) == len(params), "has %d parameters, want %d", len(d.Func.Params), len(params))
		for i, p := range d.Func.Params {
			c.same("a parameter", p.Type, params[i].Type)
		}
		c.same("the result", d.Func.Result, result)
	}
}

func derivativeSignature(d Derivative) (params []DerivativeParam, result *Type) {
	m := d.Of.Module
	switch d.Kind {
	case WantForward, CustomForward:
		return d.Of.ForwardParams(), d.Of.Result
	case WantBackward, CustomBackward:
		return d.Of.BackwardParams(), m.Void()
	case Substitute:
		return d.Of.ForwardParams()[:len(d.Of.Params)], d.Of.Result
	}
	for _, p := range d.Of.Params {
		t := p.Type
		if isAddress := t.Kind == Pointer; p.Flags&Linear != 0 && !isAddress {
			t = m.Pointer(Local, t)
		} else if p.Flags&Linear == 0 && isAddress {
			t = t.Elem.Plain()
		}
		params = append(params, DerivativeParam{Type: t})
	}
	return params, m.Void()
}

func (c *verifier) tangent(t *Tangent) {
	c.need(t.Of.HasFields() && t.Type.Kind == Struct, "a tangent is a struct, for a struct or a union")
	c.need(t.IsLocation || t.Type.IsPlainData(), "the tangent %s holds a handle", t.Type)
	c.need(len(t.Fields) == len(t.Of.Fields), "the tangent lists %d fields, want %d", len(t.Fields), len(t.Of.Fields))
	for i, part := range t.Fields {
		if part != NoField {
			c.need(0 <= part && part < len(t.Type.Fields), "%s has no field %d", t.Type, part)
			c.same("a field of the tangent", t.Type.Part(part), c.TangentType(t.Of.Part(i)))
			c.need(c.IsLocation(t.Of.Part(i)) == t.IsLocation, "a tangent holds either locations or values")
		}
	}
}
