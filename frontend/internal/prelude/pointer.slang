// Pointers. Each is a device address. The checker knows their operators, conversions and one field
// (check/pointer.go), and the order of their generic arguments (typed/pointer.go).

[__lang("slang")] enum Access : uint64_t { ReadWrite, Read, Immutable }
[__lang("slang")] enum AddressSpace : uint64_t { Device, GroupShared }

[__lang("slang"), __builtin("Ptr")]
struct Ptr<T, Access access = Access.ReadWrite, AddressSpace space = AddressSpace.Device, L = DefaultDataLayout>
{
    uint64_t __address;
}

[__lang("slang"), __builtin("NullPtr")] struct NullPtr { uint64_t __address; }

[__lang("slang")]
typealias ImmutablePtr<T, AddressSpace space = AddressSpace.Device, L = DefaultDataLayout> =
    Ptr<T, Access.Immutable, space, L>;

[__lang("slang")] typealias LayoutPtr<T, L> = Ptr<T, Access.ReadWrite, AddressSpace.Device, L>;

// As the result of a function, it makes the call a place.
[__lang("slang"), __builtin("Ref")]
struct Ref<T, Access access = Access.ReadWrite, AddressSpace space = AddressSpace.Device> {}

[__lang("slang"), __intrinsic("pointer", "load")]
T loadAligned<int alignment, T, Access access, AddressSpace space, L>(Ptr<T, access, space, L> pointer);

[__lang("slang"), __intrinsic("pointer", "store")]
void storeAligned<int alignment, T, AddressSpace space, L>(Ptr<T, Access.ReadWrite, space, L> pointer, T value);

[__lang("slang")] enum MemoryScope { CrossDevice, Device, Workgroup, Subgroup, Invocation, QueueFamily }

// These are atomic number by number, which makes them visible in every scope.

[__lang("slang"), __intrinsic("pointer", "load_coherent")]
T loadCoherent<int alignment, MemoryScope scope, T, Access access, AddressSpace space, L>(
    Ptr<T, access, space, L> pointer);

[__lang("slang"), __intrinsic("pointer", "store_coherent")]
void storeCoherent<int alignment, MemoryScope scope, T, AddressSpace space, L>(
    Ptr<T, Access.ReadWrite, space, L> pointer, T value);

[__lang("slang")]
struct ConstBufferPointer<T, int alignment = 16>
{
    Ptr<T> _ptr;

    __init(Ptr<T> pointer) { _ptr = pointer; }
    __init(uint64_t address) { _ptr = Ptr<T>(address); }
    static ConstBufferPointer<T> fromUInt(uint64_t address) { return ConstBufferPointer<T>(address); }

    T get() { return loadAligned<alignment>(_ptr); }
    __subscript(int index) -> T { get { return _ptr[index]; } }
    Ptr<T> getPtr() { return _ptr; }
    uint64_t toUInt() { return uint64_t(_ptr); }
    bool isValid() { return _ptr != nullptr; }
}

// dxc's vk::BufferPointer, which is laid out as a number. An alignment of 0 is that of its numbers.
[__builtin("BufferPointer")]
struct __BufferPointer<T, let alignment : int>
{
    uint64_t __address;
    Ref<T> Get() { return *this; }
}

// slangc's, which is laid out as a struct, and ignores the alignment.
[__builtin("WrappedPointer")]
struct __WrappedPointer<T, let alignment : int>
{
    Ptr<T> _ptr;

    __init(Ptr<T> pointer) { _ptr = pointer; }
    __init(uint64_t address) { _ptr = Ptr<T>(address); }

    Ref<T> Get() { return *_ptr; }
    Ptr<T> getPtr() { return _ptr; }
}

namespace vk
{
    [__lang("hlsl")] typealias BufferPointer<T, let alignment : int = 0> = __BufferPointer<T, alignment>;
    [__lang("slang")] typealias BufferPointer<T, let alignment : int = 0> = __WrappedPointer<T, alignment>;

    [__lang("hlsl"), __intrinsic("reinterpret")]
    __BufferPointer<U, to> static_pointer_cast<U, let to : int = 0, T, let from : int>(__BufferPointer<T, from> p);

    [__lang("hlsl"), __intrinsic("reinterpret")]
    __BufferPointer<U, to> reinterpret_pointer_cast<U, let to : int = 0, T, let from : int>(
        __BufferPointer<T, from> p);

    [__lang("slang")]
    __WrappedPointer<U, to> static_pointer_cast<U, let to : int = 0, T, let from : int>(__WrappedPointer<T, from> p)
    {
        return __WrappedPointer<U, to>(Ptr<U>(p._ptr));
    }

    [__lang("slang")]
    __WrappedPointer<U, to> reinterpret_pointer_cast<U, let to : int = 0, T, let from : int>(
        __WrappedPointer<T, from> p)
    {
        return __WrappedPointer<U, to>(Ptr<U>(p._ptr));
    }

    [__lang("hlsl"), __intrinsic("pointer", "load")] T RawBufferLoad<T = uint>(uint64_t address, uint align = 4);

    [__lang("hlsl"), __intrinsic("pointer", "store")]
    void RawBufferStore<T = uint>(uint64_t address, T value, uint align = 4);
}
