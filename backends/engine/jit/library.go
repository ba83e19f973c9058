package jit

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
)

// The versions that the search tries. The newest is well ahead of LLVM's releases.
const oldestVersion, newestVersion = 14, 30

// A ref is a handle of LLVM's C interface.
type ref uintptr

// A library is the part of libLLVM's C interface that the engine uses.
type library struct {
	name    string
	version [3]uint32 // zero before 16, which cannot tell

	disposeMessage      func(*byte)
	getErrorMessage     func(ref) *byte
	disposeErrorMessage func(*byte)
	getDefaultTriple    func() string
	getHostCPUName      func() string
	getHostCPUFeatures  func() string

	newBuffer     func(data *byte, size uintptr, name string) ref
	bufferStart   func(ref) *byte
	bufferSize    func(ref) uintptr
	disposeBuffer func(ref)

	newContext     func() ref
	disposeContext func(ref)
	parseIR        func(context, buffer ref, module *ref, message **byte) int32
	verifyModule   func(module ref, action int32, message **byte) int32
	setTarget      func(module ref, triple string)
	setDataLayout  func(module, layout ref)
	disposeModule  func(ref)

	targetFromTriple  func(triple string, target *ref, message **byte) int32
	newMachine        func(target ref, triple, cpu, features string, level, relocation, model int32) ref
	disposeMachine    func(ref)
	newDataLayout     func(machine ref) ref
	disposeDataLayout func(ref)
	newPassOptions    func() ref
	disposeOptions    func(ref)
	runPasses         func(module ref, pipeline string, machine, options ref) ref
	emitToBuffer      func(machine, module ref, kind int32, message **byte, buffer *ref) int32

	newJIT          func(jit *ref, builder ref) ref
	disposeJIT      func(ref) ref
	jitPrefix       func(ref) byte
	jitMainLibrary  func(ref) ref
	processSymbols  func(generator *ref, prefix byte, filter, context ref) ref
	addGenerator    func(library, generator ref)
	jitAddObject    func(jit, library, buffer ref) ref
	jitLookupKernel func(jit ref, address **kernel, name string) ref
}

var loaded struct {
	once sync.Once
	lib  *library
	err  error
}

func loadLibrary() (*library, error) {
	loaded.once.Do(func() { loaded.lib, loaded.err = findLibrary(os.Getenv("SLIR_LLVM")) })
	return loaded.lib, loaded.err
}

// findLibrary opens the library at a path or, if that is empty, the newest one of the system.
func findLibrary(path string) (*library, error) {
	if path != "" {
		lib, err := openLibrary(path)
		if err != nil {
			return nil, fmt.Errorf("%w: SLIR_LLVM does not name libLLVM %d or newer: %v",
				engine.ErrUnavailable, oldestVersion, err)
		}
		return lib, nil
	}
	for _, name := range libraryNames(runtime.GOOS) {
		if lib, err := openLibrary(name); err == nil {
			return lib, nil
		}
	}
	return nil, fmt.Errorf(
		"%w: llvm needs libLLVM %d or newer. %s, or set SLIR_LLVM to its path; -engine interp needs nothing",
		engine.ErrUnavailable, oldestVersion, installAdvice(runtime.GOOS))
}

func libraryNames(system string) (names []string) {
	switch system {
	case "windows":
		return []string{"LLVM-C.dll", cmp.Or(os.Getenv("ProgramFiles"), `C:\Program Files`) + `\LLVM\bin\LLVM-C.dll`}
	case "darwin":
		for _, prefix := range []string{"/opt/homebrew", "/usr/local"} {
			names = append(names, prefix+"/opt/llvm/lib/libLLVM.dylib")
			for v := newestVersion; v >= oldestVersion; v-- {
				names = append(names, fmt.Sprintf("%s/opt/llvm@%d/lib/libLLVM.dylib", prefix, v))
			}
		}
		return names
	}
	for v := newestVersion; v >= oldestVersion; v-- {
		if v >= 18 {
			names = append(names, fmt.Sprintf("libLLVM.so.%d.1", v))
		}
		if v <= 18 {
			names = append(names, fmt.Sprintf("libLLVM-%d.so.1", v), fmt.Sprintf("libLLVM-%d.so", v))
		}
	}
	return append(names, "libLLVM.so")
}

func installAdvice(system string) string {
	switch system {
	case "windows":
		return "Install it with `winget install LLVM.LLVM`"
	case "darwin":
		return "Install it with `brew install llvm`"
	}
	return "Install it with `apt install libllvm19` or `dnf install llvm-libs`"
}

func openLibrary(name string) (*library, error) {
	handle, err := native.Open(name)
	if err != nil {
		return nil, err
	}
	l := &library{name: name}
	b := &binder{handle: handle}
	b.address("GetGEPSourceElementType") // new in 14
	l.bind(b)
	arch := "X86"
	if runtime.GOARCH == "arm64" {
		arch = "AArch64"
	} else if runtime.GOARCH != "amd64" {
		return nil, fmt.Errorf("the engine has no code for %s", runtime.GOARCH)
	}
	for _, part := range []string{"TargetInfo", "Target", "TargetMC", "AsmPrinter"} {
		if initialize := b.address("Initialize" + arch + part); b.missing == "" {
			purego.SyscallN(initialize)
		}
	}
	if b.missing != "" {
		return nil, fmt.Errorf("%s lacks LLVM%s", name, b.missing)
	}
	var getVersion func(major, minor, patch *uint32)
	bind(b, &getVersion, "GetVersion")
	if getVersion != nil {
		getVersion(&l.version[0], &l.version[1], &l.version[2])
	}
	return l, nil
}

type binder struct {
	handle  native.Library
	missing string // the last function that was not found
}

func (b *binder) address(name string) uintptr {
	address := b.handle.Lookup("LLVM" + name)
	if address == 0 {
		b.missing = name
	}
	return address
}

func bind[F any](b *binder, function *F, name string) {
	if address := b.address(name); address != 0 {
		purego.RegisterFunc(function, address)
	}
}

func (l *library) bind(b *binder) {
	bind(b, &l.disposeMessage, "DisposeMessage")
	bind(b, &l.getErrorMessage, "GetErrorMessage")
	bind(b, &l.disposeErrorMessage, "DisposeErrorMessage")
	bind(b, &l.getHostCPUName, "GetHostCPUName")
	bind(b, &l.getHostCPUFeatures, "GetHostCPUFeatures")
	bind(b, &l.newBuffer, "CreateMemoryBufferWithMemoryRangeCopy")
	bind(b, &l.bufferStart, "GetBufferStart")
	bind(b, &l.bufferSize, "GetBufferSize")
	bind(b, &l.disposeBuffer, "DisposeMemoryBuffer")
	bind(b, &l.newContext, "ContextCreate")
	bind(b, &l.disposeContext, "ContextDispose")
	bind(b, &l.parseIR, "ParseIRInContext")
	bind(b, &l.verifyModule, "VerifyModule")
	bind(b, &l.setTarget, "SetTarget")
	bind(b, &l.setDataLayout, "SetModuleDataLayout")
	bind(b, &l.newDataLayout, "CreateTargetDataLayout")
	bind(b, &l.disposeDataLayout, "DisposeTargetData")
	bind(b, &l.getDefaultTriple, "GetDefaultTargetTriple")
	bind(b, &l.disposeModule, "DisposeModule")
	bind(b, &l.targetFromTriple, "GetTargetFromTriple")
	bind(b, &l.newMachine, "CreateTargetMachine")
	bind(b, &l.disposeMachine, "DisposeTargetMachine")
	bind(b, &l.newPassOptions, "CreatePassBuilderOptions")
	bind(b, &l.disposeOptions, "DisposePassBuilderOptions")
	bind(b, &l.runPasses, "RunPasses")
	bind(b, &l.emitToBuffer, "TargetMachineEmitToMemoryBuffer")
	bind(b, &l.newJIT, "OrcCreateLLJIT")
	bind(b, &l.disposeJIT, "OrcDisposeLLJIT")
	bind(b, &l.jitPrefix, "OrcLLJITGetGlobalPrefix")
	bind(b, &l.jitMainLibrary, "OrcLLJITGetMainJITDylib")
	bind(b, &l.processSymbols, "OrcCreateDynamicLibrarySearchGeneratorForProcess")
	bind(b, &l.addGenerator, "OrcJITDylibAddGenerator")
	bind(b, &l.jitAddObject, "OrcLLJITAddObjectFile")
	bind(b, &l.jitLookupKernel, "OrcLLJITLookup")
}

// check consumes an LLVMErrorRef.
func (l *library) check(failure ref) error {
	if failure == 0 {
		return nil
	}
	message := l.getErrorMessage(failure)
	defer l.disposeErrorMessage(message)
	return fmt.Errorf("LLVM: %s", native.GoString(message))
}

// try makes a call that reports its failure by a status and a message.
func (l *library) try(call func(message **byte) int32) error {
	var message *byte
	status := call(&message)
	defer l.disposeMessage(message)
	if status == 0 {
		return nil
	}
	return fmt.Errorf("LLVM: %.1000s", strings.TrimSpace(native.GoString(message)))
}

func (l *library) buffer(data []byte) ref {
	return l.newBuffer(unsafe.SliceData(data), uintptr(len(data)), entryName)
}
