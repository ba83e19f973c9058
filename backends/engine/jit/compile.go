package jit

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// A processor is what code is compiled for.
type processor struct{ name, features string }

// processor returns the host's, less what SLIR_SIMD rules out. Old versions of LLVM call new
// processors generic, so the features are always spelled out.
func (l *library) processor(limit string) (processor, error) {
	host := processor{l.getHostCPUName(), l.getHostCPUFeatures()}
	if runtime.GOARCH == "arm64" {
		return processor{host.name, strings.TrimPrefix(host.features+",+neon", ",")}, nil
	}
	features := strings.Split(host.features, ",")
	switch limit {
	case "":
	case "sse2":
		return processor{"x86-64", "+sse2"}, nil
	case "avx2":
		for i, f := range features {
			if strings.HasPrefix(f, "+avx512") || strings.HasPrefix(f, "+avx10") {
				features[i] = "-" + f[1:]
			}
		}
	default:
		return host, fmt.Errorf("SLIR_SIMD is %q; want sse2 or avx2", limit)
	}
	slices.Sort(features) // LLVM's order may vary, and the cache's key must not
	return processor{host.name, strings.Join(features, ",")}, nil
}

// pipeline is short, since the IR arrives optimized and vectorized.
const pipeline = "function(lower-expect,sroa,early-cse,simplifycfg,loop-mssa(loop-rotate,licm),loop(indvars,loop-unroll-full),early-cse<memssa>,simplifycfg,adce)"

// Values of LLVM's enumerations.
const (
	returnStatus     = 2 // LLVMVerifierFailureAction
	levelDefault     = 2 // LLVMCodeGenOptLevel
	relocatable      = 2 // LLVMRelocPIC
	codeModelJIT     = 1
	codeModelSmall   = 3
	objectFileOutput = 1
)

// link compiles LLVM IR, or finds it in the cache, and loads it into the process.
func (l *library) link(text []byte, cpu processor, m *ir.Module, threads int) (engine.Program, error) {
	p := &program{lib: l, threads: threads}
	if err := l.check(l.newJIT(&p.jit, 0)); err != nil {
		return nil, fmt.Errorf("%w: %v", engine.ErrUnavailable, err)
	}
	if err := p.load(text, cpu); err != nil {
		p.Close()
		return nil, &passes.Fault{Pass: "the llvm engine", Message: err.Error()}
	}
	for _, name := range unsafe.Slice(p.kernel.resourceNames, p.kernel.resourceCount) {
		name := native.GoString(name)
		p.resources = append(p.resources, m.Globals[slices.IndexFunc(m.Globals, func(g *ir.Global) bool { return g.Name == name })])
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) { p.prints = p.prints || v.Op == ir.OpPrint })
	}
	return p, nil
}

func (p *program) load(text []byte, cpu processor) error {
	l := p.lib
	triple := l.jitTriple(p.jit)
	object, err := openCache().get(keyOf(fmt.Sprintln(l.name, l.version, triple, cpu, pipeline, l.codeModel()), text), func() ([]byte, error) {
		return l.compile(text, cpu, triple, l.jitDataLayout(p.jit))
	})
	if err != nil {
		return err
	}
	var generator ref
	if err := l.check(l.processSymbols(&generator, l.jitPrefix(p.jit), 0, 0)); err != nil {
		return err
	}
	l.addGenerator(l.jitMainLibrary(p.jit), generator)
	if err := l.check(l.jitAddObject(p.jit, l.jitMainLibrary(p.jit), l.buffer(object))); err != nil {
		return err
	}
	return l.check(l.jitLookupKernel(p.jit, &p.kernel, kernelSymbol))
}

// codeModel is small where ORC links with JITLink, which keeps code and constants together.
func (l *library) codeModel() int32 {
	if l.version[0] >= 19 && runtime.GOOS != "windows" {
		return codeModelSmall
	}
	return codeModelJIT
}

// compile turns LLVM IR into an object file.
func (l *library) compile(text []byte, cpu processor, triple, dataLayout string) ([]byte, error) {
	var target, module, object ref
	if err := l.try(func(message **byte) int32 { return l.targetFromTriple(triple, &target, message) }); err != nil {
		return nil, err
	}
	machine, context, options := l.newMachine(target, triple, cpu.name, cpu.features, levelDefault, relocatable, l.codeModel()), l.newContext(), l.newPassOptions()
	defer l.disposeMachine(machine)
	defer l.disposeContext(context)
	defer l.disposeOptions(options)

	if err := l.try(func(message **byte) int32 { return l.parseIR(context, l.buffer(text), &module, message) }); err != nil {
		return nil, err
	}
	defer l.disposeModule(module)
	l.setTarget(module, triple)
	l.setDataLayout(module, dataLayout)
	// What LLVM does with invalid IR may end the process.
	if err := l.try(func(message **byte) int32 { return l.verifyModule(module, returnStatus, message) }); err != nil {
		return nil, err
	}
	if err := l.check(l.runPasses(module, pipeline, machine, options)); err != nil {
		return nil, err
	}
	if err := l.try(func(message **byte) int32 { return l.emitToBuffer(machine, module, objectFileOutput, message, &object) }); err != nil {
		return nil, err
	}
	defer l.disposeBuffer(object)
	return slices.Clone(unsafe.Slice(l.bufferStart(object), l.bufferSize(object))), nil
}
