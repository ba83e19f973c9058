package ir

import "strconv"

// maxLeaves caps Type.Leaves, so that the count of a huge type does not overflow.
const maxLeaves = 1 << 30

// Types interns the types of one module.
type Types struct {
	void    *Type
	numeric [numScalars][5]*Type // by lanes
	derived map[typeKey]*Type
	laid    map[laidKey]*Type
	names   map[string]int // the last suffix given to a name
	unions  bool           // one has been declared

	opaques, decorated bool // likewise an opaque type, and a field with decorations
}

type typeKey struct {
	elem     *Type
	len      int
	resource Resource
	kind     Kind
	space    Space
}

type laidKey struct {
	plain  *Type
	stride int
	rule   Rule
	major  Major
}

// Void returns the type of no value.
func (ts *Types) Void() *Type {
	if ts.void == nil {
		ts.void = &Type{}
	}
	return ts.void
}

// Number returns the type of one scalar.
func (ts *Types) Number(s Scalar) *Type { return ts.Vector(s, 1) }

// Vector returns the type of n scalars, up to 4. One scalar is a Number.
func (ts *Types) Vector(s Scalar, n int) *Type {
	t := ts.numeric[s][n]
	if t == nil {
		t = &Type{Kind: Number, Scalar: s, leaves: n}
		if n > 1 {
			t.Kind, t.Len, t.Elem = Vector, n, ts.Number(s)
		}
		ts.numeric[s][n] = t
	}
	return t
}

// Matrix returns a matrix type. Rows and columns run from 1 to 4.
func (ts *Types) Matrix(s Scalar, rows, cols int) *Type {
	return ts.derive(typeKey{kind: Matrix, len: rows, elem: ts.Vector(s, cols)})
}

// WithScalar returns the number, vector or matrix of t's shape that is made of s.
func (ts *Types) WithScalar(t *Type, s Scalar) *Type {
	if t.Kind == Matrix {
		return ts.Matrix(s, t.Len, t.Cols())
	}
	return ts.Vector(s, t.Lanes())
}

// Array returns an array type. The length may be zero, or Unsized.
func (ts *Types) Array(elem *Type, n int) *Type {
	return ts.derive(typeKey{kind: Array, len: n, elem: elem})
}

// Pointer returns the type of an address.
func (ts *Types) Pointer(space Space, elem *Type) *Type {
	return ts.derive(typeKey{kind: Pointer, space: space, elem: elem})
}

// Buffer returns a buffer handle type. BufferKind says what the contents must be.
func (ts *Types) Buffer(kind BufferKind, contents *Type, writable bool) *Type {
	return ts.derive(typeKey{kind: Buffer, elem: contents, resource: Resource{Buffer: kind, Writable: writable}})
}

// Image returns an image handle type, whose texels are numbers or vectors.
func (ts *Types) Image(texel *Type, r Resource) *Type {
	return ts.derive(typeKey{kind: Image, elem: texel, resource: r})
}

// Sampler returns a sampler handle type.
func (ts *Types) Sampler(comparison bool) *Type {
	return ts.derive(typeKey{kind: Sampler, resource: Resource{Depth: comparison}})
}

func (ts *Types) derive(key typeKey) *Type {
	if t := ts.derived[key]; t != nil {
		return t
	}
	t := &Type{Kind: key.kind, Space: key.space, Len: key.len, Elem: key.elem, Resource: key.resource, leaves: 1}
	t.handles = t.IsHandle()
	if t.HasElems() {
		t.handles, t.unions = t.Elem.handles, t.Elem.unions
		t.leaves = int(min(int64(min(t.NumParts(), maxLeaves))*int64(t.Elem.leaves), maxLeaves))
	}
	if t.Kind == Matrix {
		t.Scalar = t.Elem.Scalar
	}
	if ts.derived == nil {
		ts.derived = map[typeKey]*Type{}
	}
	ts.derived[key] = t
	return t
}

// Struct declares a new struct type. A name that is taken gets a suffix.
func (ts *Types) Struct(name string, fields []Field) *Type { return ts.declare(Struct, name, fields) }

// Union declares a new union type. A name that is taken gets a suffix.
func (ts *Types) Union(name string, fields []Field) *Type { return ts.declare(Union, name, fields) }

func (ts *Types) declare(kind Kind, name string, fields []Field) *Type {
	t := &Type{Kind: kind, Name: uniqueName(&ts.names, name), Fields: fields}
	for _, f := range fields {
		t.handles, t.unions = t.handles || f.Type.handles, t.unions || f.Type.unions
		t.leaves += min(f.Type.leaves, maxLeaves-t.leaves)
		ts.decorated = ts.decorated || f.Decorations != ""
	}
	if kind == Union {
		t.unions, t.leaves, ts.unions = true, 1, true
	}
	return t
}

// HasUnions reports whether a union has ever been declared, which spares most modules a search.
func (ts *Types) HasUnions() bool { return ts.unions }

// uniqueName returns name or, if that is taken, name with a number.
func uniqueName(taken *map[string]int, name string) string {
	if *taken == nil {
		*taken = map[string]int{}
	}
	unique := name
	for {
		if _, ok := (*taken)[unique]; !ok {
			(*taken)[unique] = 0
			return unique
		}
		(*taken)[name]++
		unique = name + "_" + strconv.Itoa((*taken)[name])
	}
}

// LaidOut returns the twin of a plain type under a rule. On first use, place fills in its
// Layout, Elem and Fields. It is for package layout; call layout.Apply.
func (ts *Types) LaidOut(plain *Type, rule Rule, major Major, place func(*Type)) *Type {
	return ts.twin(laidKey{plain: plain, rule: rule, major: major}, place)
}

// Strided returns the twin of a vector whose components lie stride bytes apart.
func (ts *Types) Strided(vector *Type, stride int) *Type {
	size := vector.Scalar.Size()
	if vector.Kind == Number || stride == size {
		return vector
	}
	return ts.twin(laidKey{plain: vector, stride: stride}, func(t *Type) {
		t.Layout.Stride, t.Layout.Size, t.Layout.Align = stride, (t.Len-1)*stride+size, size
	})
}

func (ts *Types) twin(key laidKey, place func(*Type)) *Type {
	if t := ts.laid[key]; t != nil {
		return t
	}
	t := *key.plain
	t.Layout = &Layout{Plain: key.plain, Rule: key.rule, Major: key.major}
	place(&t)
	if ts.laid == nil {
		ts.laid = map[laidKey]*Type{}
	}
	ts.laid[key] = &t
	return &t
}
