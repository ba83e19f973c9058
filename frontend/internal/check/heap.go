package check

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// viewConversion returns the call that turns a descriptor with no type of its own, or a handle, into what the
// context wants. It is nil if x is neither, or cannot give that.
//
//	Texture2D t = ResourceDescriptorHeap[3]; // ResourceDescriptorHeap[3].__as<Texture2D>()
func (c *checker) viewConversion(x Expr, to *Type) *call {
	from, method := x.Type(), "__as"
	isSlot := from.Is(typed.ResourceSlot) || from.Is(typed.SamplerSlot)
	if isSlot && to.Is(typed.DescriptorHandle) {
		to, method = to.Args[0], "__asHandle"
	}
	if !c.canView(from, to) {
		return nil
	}
	return &call{pos: x.Pos(), name: to.String(), members: c.membersOf(from, method), recv: x, explicit: []*Type{to}}
}

// canView reports whether a value of type from stands for a resource of type to. A generic parameter is
// asked about again in each instance.
func (c *checker) canView(from, to *Type) bool {
	var givesSamplers bool
	switch from.Builtin() {
	case typed.DescriptorHandle:
		return c.equal(from.Args[0], to)
	case typed.ResourceSlot:
	case typed.SamplerSlot:
		givesSamplers = true
	case typed.DynamicResource:
		givesSamplers = from.HoldsSamplers()
	default:
		return false
	}
	switch to.Builtin() {
	case typed.ParameterBlock, typed.DynamicResource, typed.Query, typed.SubpassInput, typed.SubpassInputMS:
		return false
	}
	return to.Kind == typed.Param || to.IsResource() && givesSamplers == (to.Family() == typed.SamplerFamily)
}

// behindHandle returns the resource that a DescriptorHandle stands for.
func (c *checker) behindHandle(x Expr) Expr { return c.convert(x, x.Type().Args[0]) }
