package check

import (
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An attribute says how a built-in attribute is written.
type attribute struct {
	name     string
	on       site
	required int
	args     string // a letter for each: i for an integer, c for a constant one, s for a string, ? for anything
}

var attributes = [...]attribute{
	{"numthreads", onFunction, 1, "iii"},
	{"shader", onFunction, 1, "s"},
	{"WaveSize", onFunction, 1, "iii"},
	{"earlydepthstencil", onFunction, 0, ""},
	{"mutating", onCallable, 0, ""},
	{"nonmutating", onCallable, 0, ""},
	{"ForceInline", onDeclaration, 0, ""},
	{"noinline", onCallable, 0, ""},
	{"NoDiscard", onCallable, 0, ""},
	{"OverloadRank", onDeclaration, 1, "i"},
	{"Differentiable", onCallable, 0, "i"},
	{"deprecated", onDeclaration, 1, "s"},
	{"open", onStruct | onInterface, 0, ""},
	{"sealed", onStruct | onInterface, 0, ""},
	{"Flags", onEnum, 0, ""},
	{"UnscopedEnum", onEnum, 0, ""},
	{"anyValueSize", onInterface, 1, "i"},
	{"format", onDeclaration, 1, "s"},
	{"SpecializationConstant", onGlobal, 0, ""},
	{"vk::constant_id", onGlobal, 1, "i"},
	{"vk::binding", onDeclaration, 1, "ii"},
	{"vk::location", onDeclaration, 1, "i"},
	{"vk::index", onDeclaration, 1, "i"},
	{"vk::offset", onGlobal | onField, 1, "i"},
	{"vk::image_format", onDeclaration, 1, "s"},
	{"vk::input_attachment_index", onDeclaration, 1, "i"},
	{"vk::push_constant", onDeclaration, 0, ""},
	{"unroll", onLoop, 0, "?"},
	{"ForceUnroll", onLoop, 0, "c"},
	{"MaxIters", onLoop, 1, "c"},
	{"loop", onLoop, 0, ""},
	{"fastopt", onLoop, 0, ""},
	{"flatten", onBranch, 0, ""},
	{"branch", onBranch | onLoop, 0, ""},
}

// otherVulkanAttributes holds those of the namespace vk that only lowering looks at.
var otherVulkanAttributes = [...]string{
	"builtin", "combinedImageSampler", "counter_binding", "specialization_constant",
	"post_depth_coverage", "early_and_late_tests", "depth_unchanged",
	"shader_record", "shader_record_ext", "shader_record_nv",
}

// isForeignToVulkan reports whether a name that attributes lacks is in the namespace vk, and unknown there too.
func isForeignToVulkan(name string) bool {
	rest, ok := strings.CutPrefix(name, "vk::")
	return ok && !slices.ContainsFunc(otherVulkanAttributes[:], func(known string) bool { return strings.EqualFold(known, rest) })
}

// suggestAttribute names the built-in attribute that a name is a slip for, if there is one.
func suggestAttribute(name string) string {
	if strings.Contains(name, "::") {
		return "" // the names of one vendor are too alike
	}
	return diag.Suggest(name, func(yield func(string) bool) {
		for _, known := range attributes {
			if max(len(known.name)-len(name), len(name)-len(known.name)) <= 1 && !yield(known.name) {
				return
			}
		}
	})
}

// checkAttributes checks the attributes on a declaration or statement. Compilers and engines
// keep adding their own, so an unknown one gets a warning only if it looks like a slip, or is
// meant for Vulkan.
func (c *checker) checkAttributes(attrs []*syntax.Attribute, on site, what string) {
	if c.scope.file.builtin {
		return
	}
	for _, a := range attrs {
		i := slices.IndexFunc(attributes[:], func(known attribute) bool { return strings.EqualFold(known.name, a.Name) })
		switch {
		case i < 0 && c.checkUserAttribute(a, on, what):
		case i < 0:
			if hint := suggestAttribute(a.Name); hint != "" || isForeignToVulkan(a.Name) {
				c.warnf(a.At, "unknown-attribute", "the attribute %s has no effect%s", a.Name, hint)
			}
		case !c.dialect().strictDeclarations:
		case attributes[i].on&on == 0:
			c.errorf(a.At, "[%s] does not belong on %s", a.Name, what)
		default:
			c.checkAttributeArguments(a, &attributes[i])
		}
	}
}

func (c *checker) checkAttributeArguments(a *syntax.Attribute, known *attribute) {
	switch n := len(a.Args); {
	case n < known.required:
		c.errorf(a.At, "[%s] needs %s", a.Name, plural(known.required, "argument"))
		return
	case n > len(known.args):
		c.errorf(a.At, "[%s] takes %s, not %d", a.Name, plural(len(known.args), "argument"), n)
		return
	}
	for i, arg := range a.Args {
		if known.args[i] == '?' {
			continue
		}
		x := c.rvalue(arg)
		switch t := x.Type(); {
		case t == c.invalid:
		case known.args[i] == 'c':
			c.genericValue(x, "the argument of ["+a.Name+"]")
		case known.args[i] == 's' && t != c.text:
			c.errorf(arg.Pos(), "[%s] needs a string here, not %s", a.Name, t)
		case known.args[i] == 'i' && (hasShape(t) || c.elementsOf(t)&(integers|bools) == 0):
			c.errorf(arg.Pos(), "[%s] needs an integer here, not %s", a.Name, t)
		default:
			if k := c.asGenericValue(x); k != nil && k.Kind == typed.Value && rangeProblem(known.name, k.Int) != "" {
				c.errorf(arg.Pos(), "[%s] needs %s, not %d", a.Name, rangeProblem(known.name, k.Int), k.Int)
			}
		}
	}
}

// rangeProblem says what an attribute takes, if n is not that.
func rangeProblem(name string, n int64) string {
	switch {
	case name == "WaveSize" && (n < 4 || n > 128 || n&(n-1) != 0):
		return "a power of two from 4 to 128"
	case name == "anyValueSize" && (n < 0 || n > math.MaxInt16):
		return "a size from 0 to 32767"
	}
	return ""
}

// checkUserAttribute checks [Name(args)] against the fields of the struct NameAttribute, if
// that is marked [__AttributeUsage]. It reports whether there is such a struct.
func (c *checker) checkUserAttribute(a *syntax.Attribute, on site, what string) bool {
	found := c.lookup(a.Name+"Attribute", true)
	if len(found) != 1 || found[0].sym.kind != symStruct || found[0].sym.attr("__AttributeUsage") == nil {
		return false
	}
	sym := found[0].sym
	if usageSites(sym)&on == 0 {
		c.errorf(a.At, "[%s] does not belong on %s", a.Name, what).Notef(sym.pos(), "its usage is declared here")
	}
	fields := c.resolveStorage(sym).fields
	if len(a.Args) > len(fields) || len(a.Args) < len(fields) && !hasInitializer(fields[len(a.Args)]) {
		c.errorf(a.At, "[%s] takes %s, not %d", a.Name, plural(len(fields), "argument"), len(a.Args))
		return true
	}
	for i, arg := range a.Args {
		if t := fields[i].variable.Type; t.Kind != typed.Enum {
			c.convert(c.argument(arg), t)
		}
	}
	return true
}

// usageSites returns where the [__AttributeUsage(_AttributeTargets.X)] of a struct let it stand.
func usageSites(sym *symbol) (on site) {
	for _, a := range sym.syntax.Head().Attrs {
		if a.Name != "__AttributeUsage" || len(a.Args) != 1 {
			continue
		}
		target, _ := a.Args[0].(*syntax.Member)
		switch {
		case target == nil:
			return onDeclaration
		case target.Name == "Struct":
			on |= onStruct
		case target.Name == "Function":
			on |= onFunction
		case target.Name == "Param":
			on |= onParameter
		case target.Name == "Var":
			on |= onVariable
		default:
			return onDeclaration
		}
	}
	return on
}
