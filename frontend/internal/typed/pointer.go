package typed

// AddressOf is a pointer to the place X.
type AddressOf struct {
	Node
	X Expr
}

// The generic arguments of a Ptr. A BufferPointer has its alignment second.
const (
	pointerAccess = iota + 1
	pointerSpace
	pointerLayout
)

// IsPointer reports whether t points to its first argument. A Deref of it is that place, and a
// Binary that adds an int64_t to it steps by so many.
func (t *Type) IsPointer() bool { return t.Is(Pointer) || t.Is(BufferPointer) }

// IsAddress reports whether t is a pointer, or the type of nullptr. Its one field is the address.
func (t *Type) IsAddress() bool { return t.IsPointer() || t.Is(NullPointer) }

// IsReadOnly reports whether nothing can be written through a Ptr or a Ref.
func (t *Type) IsReadOnly() bool { return !t.Is(BufferPointer) && isSet(t.Args[pointerAccess]) }

// PointsToGroupShared reports whether t is a pointer into groupshared memory.
func (t *Type) PointsToGroupShared() bool { return t.Is(Pointer) && isSet(t.Args[pointerSpace]) }

// isSet reports whether a generic argument is known to be other than the first member of its enum.
func isSet(arg *Type) bool { return arg.Kind == Value && arg.Int != 0 }

// PointerAccess returns the member of Access that a Ptr has.
func (t *Type) PointerAccess() *Type { return t.Args[pointerAccess] }

// PointerSpace returns the member of AddressSpace that a Ptr has.
func (t *Type) PointerSpace() *Type { return t.Args[pointerSpace] }

// PointerLayout returns the layout that a Ptr names.
func (t *Type) PointerLayout() *Type { return t.Args[pointerLayout] }

// PointerAlignment returns what a pointer's type promises of its address, or 0.
func (t *Type) PointerAlignment() int {
	if t.Is(BufferPointer) {
		return int(t.Args[1].Int)
	}
	return 0
}

func (t *Type) pointerString() string {
	if !t.Is(Pointer) {
		return "vk::BufferPointer<" + join(t.Args, ", ") + ">"
	}
	spell := func(arg *Type, members ...string) string {
		if arg.Kind == Value && uint64(arg.Int) < uint64(len(members)) {
			return members[arg.Int]
		}
		return arg.String()
	}
	access := spell(t.PointerAccess(), "Access.ReadWrite", "Access.Read", "Access.Immutable")
	space := spell(t.PointerSpace(), "AddressSpace.Device", "AddressSpace.GroupShared")
	switch pointee := t.Args[0].String(); {
	case !t.PointerLayout().Is(DefaultLayout):
		return "Ptr<" + pointee + ", " + access + ", " + space + ", " + t.PointerLayout().String() + ">"
	case space != "AddressSpace.Device":
		return "Ptr<" + pointee + ", " + access + ", " + space + ">"
	case access != "Access.ReadWrite":
		return "Ptr<" + pointee + ", " + access + ">"
	default:
		return pointee + "*"
	}
}
