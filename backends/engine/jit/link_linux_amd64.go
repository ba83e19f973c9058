package jit

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"slices"
	"syscall"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/internal/native"
)

// Loading libLLVM takes longer than all else in a run from the cache, and a shader's object file
// is simple: code, constants, and a few calls to the C library. So this system has its own linker.
const linksItself = true

// A stub jumps to the address in its second half. Every symbol has one, since the C library
// is too far away for a direct call, and its address also serves as the global offset table.
const stubSize, stubAddress = 16, 8

var stubCode = [...]byte{0xFF, 0x25, 2, 0, 0, 0} // jmp [rip + 2]

// An image is an object file in memory: the stubs, and then the sections.
type image struct {
	file    *elf.File
	symbols []elf.Symbol // numbered as relocations do, from an empty one
	starts  []int        // of each section that is loaded
	memory  []byte
}

func link(object []byte) (k *kernel, unload func() error, err error) {
	file, err := elf.NewFile(bytes.NewReader(object))
	if err != nil {
		return nil, nil, err
	}
	symbols, err := file.Symbols()
	if err != nil {
		return nil, nil, err
	}
	im := &image{file: file, symbols: slices.Insert(symbols, 0, elf.Symbol{}), starts: make([]int, len(file.Sections))}
	size := stubSize * len(im.symbols)
	for i, s := range file.Sections {
		if align := max(int(s.Addralign), 1); s.Flags&elf.SHF_ALLOC != 0 {
			im.starts[i] = (size + align - 1) / align * align
			size = im.starts[i] + int(s.Size)
		}
	}
	im.memory, err = syscall.Mmap(-1, 0, size,
		syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil, nil, err
	}
	unload = func() error { return syscall.Munmap(im.memory) }
	if err := im.fill(); err != nil {
		unload()
		return nil, nil, err
	}
	entry := slices.IndexFunc(im.symbols, func(s elf.Symbol) bool { return s.Name == kernelSymbol })
	return (*kernel)(unsafe.Pointer(&im.memory[im.offsetOf(entry)])), unload, nil
}

// offsetOf returns where a symbol is in memory: for one of the C library, that is its stub.
func (im *image) offsetOf(symbol int) int {
	if s := im.symbols[symbol]; s.Section != elf.SHN_UNDEF && s.Section < elf.SHN_LORESERVE {
		return im.starts[s.Section] + int(s.Value)
	}
	return stubSize * symbol
}

func (im *image) addressOf(offset int) uint64 {
	return uint64(uintptr(unsafe.Pointer(&im.memory[0]))) + uint64(offset)
}

func (im *image) fill() error {
	for i, s := range im.symbols {
		address := im.addressOf(im.offsetOf(i))
		if s.Section == elf.SHN_UNDEF && s.Name != "" {
			address = uint64(native.LookupC(s.Name))
			if address == 0 {
				return fmt.Errorf("the C library lacks %s", s.Name)
			}
		}
		copy(im.memory[stubSize*i:], stubCode[:])
		binary.LittleEndian.PutUint64(im.memory[stubSize*i+stubAddress:], address)
	}
	for i, s := range im.file.Sections {
		if s.Flags&elf.SHF_ALLOC != 0 && s.Type != elf.SHT_NOBITS && s.Size > 0 {
			if _, err := s.ReadAt(im.memory[im.starts[i]:][:s.Size], 0); err != nil {
				return err
			}
		}
	}
	for _, s := range im.file.Sections {
		if s.Type == elf.SHT_RELA && im.starts[s.Info] != 0 {
			if err := im.relocate(s); err != nil {
				return err
			}
		}
	}
	return syscall.Mprotect(im.memory, syscall.PROT_READ|syscall.PROT_EXEC)
}

func (im *image) relocate(s *elf.Section) error {
	relocations := make([]elf.Rela64, s.Size/s.Entsize)
	if err := binary.Read(s.Open(), binary.LittleEndian, relocations); err != nil {
		return err
	}
	for _, r := range relocations {
		at, symbol := im.starts[s.Info]+int(r.Off), int(elf.R_SYM64(r.Info))
		switch kind := elf.R_X86_64(elf.R_TYPE64(r.Info)); kind {
		case elf.R_X86_64_64:
			binary.LittleEndian.PutUint64(im.memory[at:], im.addressOf(im.offsetOf(symbol)+int(r.Addend)))
		case elf.R_X86_64_PC32, elf.R_X86_64_PLT32:
			binary.LittleEndian.PutUint32(im.memory[at:], uint32(im.offsetOf(symbol)+int(r.Addend)-at))
		case elf.R_X86_64_GOTPCREL, elf.R_X86_64_GOTPCRELX, elf.R_X86_64_REX_GOTPCRELX:
			binary.LittleEndian.PutUint32(im.memory[at:], uint32(stubSize*symbol+stubAddress+int(r.Addend)-at))
		default:
			return fmt.Errorf("the object file has a relocation of the kind %s", kind)
		}
	}
	return nil
}
