package random

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// The outputs of a program from GenerateGradients, which are doubles. Each is about the number w·f(x),
// for a point x, a direction v and weights w.
const (
	ForwardSlope  = iota // along v, by fwd_diff
	BackwardSlope        // likewise, by bwd_diff
	ForwardValue         // at x, as fwd_diff gives it
	ValueBefore          // at x - GradientStep * v
	Value
	ValueAfter
	gradientOutputs
)

// GradientStep is the step of the finite differences.
const GradientStep = 1e-6

// GenerateGradients returns a program that differentiates a function of doubles in both modes. The function
// has nested loops with and without bounds, early exits, arrays, structs, interface values, arguments that
// alias, and custom derivatives. Its numbers stay small, since each sum is an average.
func GenerateGradients(seed uint64) Program {
	g := &gradients{generator: &generator{Rand: rand.New(rand.NewPCG(seed, 4))}}
	g.hasEffects = g.chance(4)
	g.text.WriteString(gradientsPrelude)
	for range g.IntN(4) {
		g.helper()
	}
	g.target()
	if g.chance(5) {
		g.text.WriteString(secondOrder)
	} else {
		g.text.WriteString(firstOrder)
	}
	fmt.Fprintf(&g.text, gradientsMain, GradientStep)

	const inputs = 2*8 + 2
	input := make([]byte, 0, inputs*8)
	for range inputs {
		input = binary.LittleEndian.AppendUint64(input, math.Float64bits(2*g.Float64()-1))
	}
	buffers := map[string][]byte{"input": input, "output": make([]byte, gradientOutputs*8)}
	return Program{Source: g.text.String(), Groups: 1, Buffers: buffers}
}

const gradientsPrelude = `StructuredBuffer<double> input;
RWStructuredBuffer<double> output;
static uint calls;
double noise() { calls = calls * 5 + 3; return (calls % 7) / 7.0l; }

interface ICurve : IDifferentiable { [Differentiable] double at(double t); }
struct Line : ICurve { double m; [Differentiable] double at(double t) { return m * sin(t); } }
struct Arc : ICurve { int n; double2 c; [Differentiable] double at(double t) { return c.x * cos(t * c.y + n); } }

struct State : IDifferentiable
{
    double a;
    int n;
    double3 v;
    no_diff double fixed;
    double w[3];

    [Differentiable, mutating] void stir(double t) { w[n % 3] = a * cos(t); a = (v.y + t) / 2; n++; }
    property double half { [Differentiable] get { return a / 2; } [Differentiable] set { a = sin(newValue); } }
}

[Differentiable]
void mix(inout double x, inout double y) { x = (x + sin(y)) / 2; y = y * cos(x); }

[ForwardDerivative(turnForward), BackwardDerivative(turnBackward)]
double turn(inout double x, double y) { double old = x; x = sin(x) * y; return old * cos(y); }

[Differentiable]
DifferentialPair<double> turnForward(inout DifferentialPair<double> x, DifferentialPair<double> y)
{
    let old = x;
    x = diffPair(sin(old.p) * y.p, cos(old.p) * y.p * old.d + sin(old.p) * y.d);
    return diffPair(old.p * cos(y.p), old.d * cos(y.p) - old.p * sin(y.p) * y.d);
}

void turnBackward(inout DifferentialPair<double> x, inout DifferentialPair<double> y, double d)
{
    y = diffPair(y.p, x.d * sin(x.p) - d * x.p * sin(y.p));
    x = diffPair(x.p, x.d * cos(x.p) * y.p + d * cos(y.p));
}
`

const firstOrder = `[Differentiable] double2 top(double x[8]) { return target(x); }
`

const secondOrder = `[Differentiable]
double2 top(double x[8])
{
    double along[8] = {1, -0.5, 0.25, 0.5, -1, 0, 0.75, -0.25};
    return fwd_diff(target)(diffPair(x, along)).d;
}
`

const gradientsMain = `
[numthreads(1, 1, 1)]
void main()
{
    double x[8], v[8];
    for (int i = 0; i < 8; i++) { x[i] = input[i]; v[i] = input[8 + i]; }
    double2 w = double2(input[16], input[17]);

    calls = 0;
    let forward = fwd_diff(top)(diffPair(x, v));
    output[0] = dot(w, forward.d);
    output[2] = dot(w, forward.p);

    calls = 0;
    var pair = diffPair(x, v);
    bwd_diff(top)(pair, w);
    for (int i = 0; i < 8; i++) output[1] += pair.d[i] * v[i];

    for (int side = -1; side <= 1; side++)
    {
        double moved[8];
        for (int i = 0; i < 8; i++) moved[i] = x[i] + side * %gl * v[i];
        calls = 0;
        output[4 + side] = dot(w, top(moved));
    }
}
`

type gradients struct {
	*generator
	hasEffects bool // then no loop can run again, so each needs a true bound
	helpers    []helper

	// Of the function at hand.
	numbers, counters, labels []string
	result                    func() string
	weight, cost              int // how often the statement at hand may run, and all so far
}

type helper struct {
	name string
	cost int
}

// maxCost bounds the statements that a function runs.
const maxCost = 1500

// Each function has the same variables, so that any statement fits in any.
const gradientLocals = `double4 q = double4(x, y, 0.3, x * y);
    double2x2 m = double2x2(y, 0.5, x, -y);
    ICurve curve = Line(x);`

func (g *gradients) helper() {
	name := g.name("helper")
	g.line("[Differentiable%s]", pick(g.generator, "", "", ", PreferRecompute", ", PreferCheckpoint", ", noinline"))
	g.line("double %s(double x, inout double y, out double z, inout State s, %sdouble list[4], int k)",
		name, pick(g.generator, "", "inout "))
	g.function("z = x / 2;", g.number)
	g.helpers = append(g.helpers, helper{name, g.cost})
}

func (g *gradients) target() {
	g.line("[Differentiable] double2 target(double p[8])")
	g.function(`double x = p[0], y = p[1], z = p[2], list[4] = {p[3], p[4], 0.5, p[5]};
    State s = {p[6], 1, double3(p[7], x, -0.5), 0.25, {y, 0.1, z}};
    int k = int(input[0] * 50 + 50);`, func() string {
		return fmt.Sprintf("double2(%s, x + y + z + s.a + s.v.y + s.w[1] + list[1] + list[2] + q.z + m[1].x)",
			g.number())
	})
}

func (g *gradients) function(start string, result func() string) {
	g.numbers, g.counters, g.result, g.weight, g.cost = []string{"x", "y", "z"}, []string{"k"}, result, 1, 0
	g.block(func() {
		g.line("%s", start)
		g.line("%s", gradientLocals)
		g.statements(2+g.IntN(5), 3)
		g.line("return %s;", result())
	})
}

func (g *gradients) block(body func()) {
	numbers, counters := len(g.numbers), len(g.counters)
	g.braces(body)
	g.numbers, g.counters = g.numbers[:numbers], g.counters[:counters]
}

func (g *gradients) oneOf(choices ...string) string { return pick(g.generator, choices...) }

// index returns an integer below n.
func (g *gradients) index(n int) string {
	switch g.IntN(4) {
	case 0:
		return strconv.Itoa(g.IntN(n))
	case 1:
		return fmt.Sprintf("s.n %% %d", n)
	}
	return fmt.Sprintf("(%s + %d) %% %d", g.oneOf(g.counters...), g.IntN(n), n)
}

// place returns a double that can be written.
func (g *gradients) place() string {
	if g.chance(2) {
		return g.oneOf(g.numbers...)
	}
	return g.oneOf("s.a", "s.v."+g.oneOf("x", "y", "z"), "s.w["+g.index(3)+"]", "list["+g.index(4)+"]",
		"list["+g.index(4)+"]", "q["+g.index(4)+"]", "m["+g.index(2)+"].x", "s.half")
}

func (g *gradients) number() string { return g.expression(2) }

var gradientForms = []string{
	"(A + B) / 2", "(A - B) / 2", "A * sin(B)", "A * sin(B)", "cos(A * 2)", "A / (1 + exp(B))", "tanh(A + B)",
	"max(A, B * 0.9 + 0.01)", "abs(A - 0.123)", "clamp(A, -0.31, 0.43)",
	"lerp(A, B, 0.3l)", "sqrt(1 + A * sin(B) / 4) - 1",
	"atan2(A, 3 + B)", "(A > 0.1234 ? B : -y)", "pow(2 + sin(A), cos(B)) / 3", "length(double2(A, 0.5)) / 2",
	"dot(s.v, sin(q.wzx)) / 3", "determinant(sin(m)) / 2", "normalize(s.v + double3(0, 0, 9)).x", "curve.at(A)",
	"A * s.fixed", "smoothstep(-2.0l, 3 + sin(B), A)",
}

func (g *gradients) expression(depth int) string {
	switch {
	case g.hasEffects && g.chance(12):
		return "(no_diff noise())"
	case g.chance(12):
		return g.oneOf("0.7l", "input["+g.index(8)+"]", "sin(double("+g.oneOf(g.counters...)+"))")
	case depth == 0 || g.chance(4):
		return g.place()
	}
	operands := strings.NewReplacer("A", "("+g.expression(depth-1)+")", "B", "("+g.expression(depth-1)+")")
	return operands.Replace(g.oneOf(gradientForms...))
}

func (g *gradients) condition() string {
	if g.chance(2) {
		return fmt.Sprintf("%s == 0", g.index(2+g.IntN(3)))
	}
	return fmt.Sprintf("%s > %.4f", g.expression(1), g.Float64()-0.5)
}

func (g *gradients) statements(n, depth int) {
	for range n {
		g.cost += g.weight
		switch choice := g.IntN(12); {
		case depth == 0 || choice < 5:
			g.assignment()
		case choice < 7:
			g.branch(depth)
		case choice < 9:
			g.loop(depth)
		case choice < 11:
			g.jump()
		default:
			g.call()
		}
	}
}

func (g *gradients) assignment() {
	switch g.IntN(16) {
	case 0:
		name := g.name("t")
		g.line("double %s = %s;", name, g.number())
		g.numbers = append(g.numbers, name)
	case 1:
		g.line("mix(%s, %s);", g.place(), g.place())
	case 2:
		g.line("%s = turn(%s, sin(%s));", g.place(), g.place(), g.number())
	case 3:
		g.line("s.stir(%s);", g.number())
	case 4:
		g.line("%s",
			g.oneOf("q = q.yzwx * cos(x);", "q.xz = mul(sin(m), q.wy) / 2;", "m = mul(transpose(m), sin(m)) / 2;",
				"s.v = cross(sin(s.v), q.xyw) / 2;", "{ double t = x; x = y; y = z; z = t; }",
				"{ State old = s; s.stir(x); y = old.w[s.n % 3]; }", "list = {list[3], x, list[0], list[0]};"))
	case 5:
		g.line("if (%s) curve = Arc(2, double2(%s, x)); else curve = Line(%s);", g.condition(), g.number(), g.number())
	case 6:
		g.call()
	default:
		g.line("%s = %s;", g.place(), g.number())
	}
}

func (g *gradients) call() {
	if len(g.helpers) == 0 {
		return
	}
	if h := pick(g.generator, g.helpers...); g.cost+g.weight*h.cost <= maxCost {
		g.cost += g.weight * h.cost
		g.line("%s = %s(%s, %s, %s, s, list, %s);", g.place(), h.name, g.number(), g.place(), g.place(), g.index(9))
	}
}

func (g *gradients) branch(depth int) {
	body := func() { g.statements(1+g.IntN(2), depth-1) }
	if g.chance(4) {
		g.line("switch (%s)", g.index(4))
		g.block(func() {
			for _, label := range []string{"case 0:", "case 2:", "default:"} {
				g.line("%s", label)
				g.block(body)
				if !g.chance(3) {
					g.line("break;")
				}
			}
		})
		return
	}
	g.line("if (%s)", g.condition())
	g.block(body)
	if g.chance(2) {
		g.line("else")
		g.block(body)
	}
}

func (g *gradients) jump() {
	jump := "return " + g.result() + ";"
	if len(g.labels) > 0 && !g.chance(5) {
		jump = g.oneOf("break;", "continue;", "continue;", "break "+g.oneOf(g.labels...)+";")
	}
	g.line("if (%s)", g.condition())
	g.block(func() {
		g.statements(g.IntN(2), 0)
		g.line("%s", jump)
	})
}

func (g *gradients) loop(depth int) {
	rounds := pick(g.generator, 1, 2, 3, 3, 4, 5, 7, 20, 300) // the last is more than any ring holds
	if g.cost+4*g.weight*rounds > maxCost {
		rounds = 2
	}
	i, label := g.name("i"), g.name("loop")
	limit := fmt.Sprintf("%d - %s", rounds, g.index(2))
	bound := fmt.Sprintf("[MaxIters(%d)] ", rounds)
	if !g.hasEffects { // a bound that is missing or too low must cost only time
		bound = g.oneOf(bound, "", fmt.Sprintf("[MaxIters(%d)] ", 1+rounds/3))
	}

	start, end := "", ""
	switch g.IntN(6) {
	case 0:
		g.line("int %s = 0;", i)
		g.line("%s: %sdo", label, bound)
		end = fmt.Sprintf("while (++%s < %s);", i, limit)
	case 1:
		g.line("int %s = 0;", i)
		g.line("%s: %swhile (true)", label, bound)
		start = fmt.Sprintf("x = sin(x + y / 4); if (++%s >= %s) break;", i, limit)
	case 2:
		g.line("%s: %sfor (int %s = 0; %[3]s < %s && %s < 0.9; %[3]s++)", label, bound, i, limit, g.place())
	case 3:
		g.line("%s: %sfor (int %s = 2 * (%s); %[3]s > 0; %[3]s -= 2)", label, bound, i, limit)
	default:
		unroll := ""
		if rounds < 4 && g.chance(3) {
			unroll = "[ForceUnroll] "
		}
		g.line("%s: %sfor (int %s = 0; %[3]s < %d; %[3]s++)", label, unroll, i, rounds)
	}
	outer := g.weight
	g.weight, g.labels = outer*rounds, append(g.labels, label)
	g.block(func() {
		g.counters = append(g.counters, i)
		g.line("%s", start)
		g.statements(1+g.IntN(3), depth-1)
	})
	g.line("%s", end)
	g.weight, g.labels = outer, g.labels[:len(g.labels)-1]
}
