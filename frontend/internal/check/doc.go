// Package check resolves names, types, overloads, conformances and initializers, and turns
// syntax trees into a typed.Program.
//
// # How it works
//
// Take this Slang:
//
//	float area(Disc d) { return twice(d.radius) + 1; }
//	T twice<T : IArithmetic>(T x) { return x + x; }
//	struct Disc { float radius; }
//
// Check first declares (declare.go). Each declaration gets a symbol in its scope, and nothing is
// resolved. It then validates the symbols in order (validate.go), and whatever one needs from another
// is resolved on demand and kept. So area can come first: its signature asks for Disc, and its body
// for the fields of Disc. To resolve a symbol the checker enters that symbol's scope, and leaves it
// again. A progress mark on the symbol catches cycles.
//
// A body is checked from the leaves up (stmt.go, expr.go). Each piece of syntax gives an operand:
// a typed expression, or something that only the syntax around it can use, such as a type's name or an
// initializer list (operand.go). Here d.radius becomes a Field (member_expr.go). The name twice
// becomes a set of overloads (lookup.go). The call tries each (overload.go): it infers that T is
// float (infer.go), finds that float conforms to IArithmetic (conformance.go), and sums what the
// arguments cost to convert (convert_cost.go). The cheapest wins, and the Call names the instance
// twice<float>. Last, + finds the common type of its operands, and makes the literal 1 a float
// (operator.go, convert.go).
//
// The body of twice is checked once, with T abstract, so x + x calls what IArithmetic requires. When
// lowering asks for the body of twice<float>, the checker copies that tree with float for T
// (instance_copy.go), and the requirement gives way to the member of float that meets it
// (conformance_witness.go). An HLSL template or a generic prelude function is instead checked anew
// for each instance (template.go). What else differs between the languages is in the table of dialect.go.
//
// A mistake is reported once. It leaves a bad operand or the Invalid type, which whatever uses it
// passes on in silence. To learn whether something would compile, attempt checks it with errors muted.
//
// Types are made by package universe, constants are computed by package constant, and sizeof by package
// sizes. What tools want to know goes into an Info (record.go).
//
// # Words
//
//	abstract     of a type: known only by its constraints, as T is
//	conformer    a type that conforms to an interface
//	decider      the operand whose tag picks the function that a dynamic call runs
//	deferred     an operation in a generic body that each instance builds for itself
//	dynamic      of a value: of an interface type, so it holds a conformer and a tag
//	facet        an interface that a type conforms to, directly or through others
//	header       the scope of a declaration's generic parameters
//	held type    I.This, the type that one dynamic value holds
//	instance     a generic with its arguments
//	lifted       of a member of a cbuffer or an anonymous struct: visible in the scope around that
//	opened       of a generic argument that is an interface: replaced by what the decider holds
//	pack         any number of types or values, as in "each T"
//	place        an expression that can be written or passed as out
//	reason       why something does not fit, as text that is built only if it is shown
//	requirement  a member of an interface
//	sample       a dynamic value that is there only for its tag, to name a type
//	symbolic     of an integer: dependent on generic parameters, as N + 1 is
//	variant      a copy of a function for more exact parameters, such as an array's length
//	witness      the member with which a conformer meets a requirement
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
