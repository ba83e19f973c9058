// Package differentiate makes the derivatives that a module asks for. ir/derivative.go says how it asks.
//
// Take this function:
//
//	float f(float x, float y) { return sin(x) * y; }
//
// Linearize first optimizes a copy of it (simplify.go), and finds the values that both depend on an
// input and bear on an output (activity.go). Each of those gets a tangent, by the rule of its op
// (rules.go). That is the forward derivative:
//
//	s = sin x        d_s = d_x * cos(x)
//	r = s * y        d_r = d_s * y + d_y * s
//
// The instructions on the right are linear in the tangents, and few ops occur there. Transpose runs
// those backwards, so that each adds to the gradients of its operands (reverse.go, reverse_rules.go):
//
//	d_s += d_r * y;  d_y += d_r * s;  d_x += d_s * cos(x)
//
// So it splits the function in two. The sweep (sweep.go) runs the left side, and keeps on a tape what the
// reverse half cannot cheaply compute again (plan.go, plan_loop.go). A caller calls the one half from
// its own sweep, and the other from its own reverse half, so nothing is inlined and nothing runs twice.
//
// Control flow stays as it is. The sweep notes how many rounds a loop made, and how far it came through
// a region that it can leave early, and the reverse half skips the rest.
//
// Memory needs no analysis of aliases. A variable has a twin for its tangent, at which each access is
// repeated. In reverse, a load adds to the twin, and a store empties it.
package differentiate
