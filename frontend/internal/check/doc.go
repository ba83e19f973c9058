// Package check resolves names, types, overloads, conformances and initializers, and turns
// syntax trees into a typed.Program.
//
// Declarations resolve on demand, so their order does not matter in Slang. A Slang generic
// is checked once, at its definition, and its instances are copies of the checked body. An
// HLSL template or a generic prelude function is checked anew for each instance. What
// differs between the languages is in the table of dialect.go.
//
// # The prelude
//
// Scalars, vectors, matrices and arrays are built in, with their names (float3x4, uint16_t2,
// min16float, vector, matrix, Array), operators, conversions, constructors and swizzles, and
// so are sizeof, alignof and countof. All else is Slang source that a Library parses one
// declaration at a time. It may use these conventions.
//
// A function, method, constructor or accessor without a body is left to lowering, which
// reads its [__op("name", immediates...)] or [__intrinsic("name")]. A __ref parameter goes
// by address, and its argument must have exactly its type. A ref accessor gives a place
// that can be written. It does not need a receiver that can, and nor does a
// [nonmutating] set.
//
// A struct marked [__builtin("name")] has a row in the table of typed.Builtin, and is opaque
// unless it has fields. A cbuffer block has the type ConstantBuffer<S>, and a tbuffer block
// TextureBuffer<S>. A generic type whose parameters all have defaults needs no <>, except in Slang if
// it is marked [__explicit].
//
// [__lang("hlsl")] hides a declaration from the other languages. It takes "slang" or
// "hlsl". [__unsupported("what")] makes each use of it an error.
// [__implicit] lets a constructor of one argument serve as an implicit conversion.
//
// One declaration serves an intrinsic for every shape, through a type class:
//
//	T clamp<T : __Numeric>(T x, T lo, T hi);
//	__Elem<T> dot<T : __Numeric>(T x, T y);
//	__Like<T, bool> isnan<T : __Float>(T x);
//	vector<T, 3> cross<T : __Float>(vector<T, 3> x, vector<T, 3> y);
//
// A class is met by scalars, vectors and matrices, and by the parameters of a user's generic
// that are bound by __BuiltinFloatingPointType and its kin. T becomes the common type of its
// arguments under the usual arithmetic conversions, unless an out or __ref argument fixes it.
// Then its element is made to fit: __Float turns integers and bools into float, __Numeric and
// __Integer turn bools into int, __Integer refuses floats, __Bool turns everything into bool,
// and __Any takes what comes. An overload that needs no such change wins. __Elem<T> is the
// element of T, and __Like<T, E> has the shape of T and the element E. Both can be the types
// of parameters.
//
// In a body that is checked for each instance, only the taken branch of an if statement with
// a constant condition is checked. "T is float", "T is __Float", "T is __Scalar",
// "T is __Vector", "T is __Matrix" and "T is __Signed" are such conditions, and countof(T)
// counts the elements of a vector or the rows of a matrix.
package check
