package jit

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"unsafe"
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

// pipelineFor returns LLVM's passes for a text. They are few, since the IR arrives optimized and vectorized.
func pipelineFor(text []byte) string {
	// For each value that it hoists, licm visits all that depends on it. That took 30 s for 2 MB of a path tracer.
	const mostToHoist = 768 << 10
	loops := "loop-mssa(loop-rotate,licm)"
	if len(text) > mostToHoist {
		loops = "loop(loop-rotate)"
	}
	return "function(lower-expect,sroa,early-cse,simplifycfg," + loops +
		",loop(indvars,loop-unroll-full),early-cse<memssa>,simplifycfg,adce)"
}

// Values of LLVM's enumerations.
const (
	returnStatus     = 2 // LLVMVerifierFailureAction
	levelDefault     = 2 // LLVMCodeGenOptLevel
	relocatable      = 2 // LLVMRelocPIC
	codeModelJIT     = 1
	codeModelSmall   = 3
	objectFileOutput = 1
)

// object compiles LLVM IR, or finds it in the cache.
func (l *library) object(c cache, text []byte, cpu processor) ([]byte, error) {
	triple := l.getDefaultTriple()
	return c.get(keyOf(fmt.Sprintln(l.name, l.version, triple, cpu, pipelineFor(text), l.codeModel()), text),
		func() ([]byte, error) {
			return l.compile(text, cpu, triple)
		})
}

// codeModel is small where code and constants stay together: in this package's linker, and in JITLink.
func (l *library) codeModel() int32 {
	if linksItself || l.version[0] >= 19 && runtime.GOOS != "windows" {
		return codeModelSmall
	}
	return codeModelJIT
}

// compile turns LLVM IR into an object file.
func (l *library) compile(text []byte, cpu processor, triple string) ([]byte, error) {
	var target, module, object ref
	if err := l.try(func(message **byte) int32 { return l.targetFromTriple(triple, &target, message) }); err != nil {
		return nil, err
	}
	machine := l.newMachine(target, triple, cpu.name, cpu.features, levelDefault, relocatable, l.codeModel())
	context := l.newContext()
	options := l.newPassOptions()
	defer l.disposeMachine(machine)
	defer l.disposeContext(context)
	defer l.disposeOptions(options)

	err := l.try(func(message **byte) int32 { return l.parseIR(context, l.buffer(text), &module, message) })
	if err != nil {
		return nil, err
	}
	defer l.disposeModule(module)
	l.setTarget(module, triple)
	layout := l.newDataLayout(machine)
	defer l.disposeDataLayout(layout)
	l.setDataLayout(module, layout)
	// What LLVM does with invalid IR may end the process.
	if err := l.try(func(message **byte) int32 { return l.verifyModule(module, returnStatus, message) }); err != nil {
		return nil, err
	}
	if err := l.check(l.runPasses(module, pipelineFor(text), machine, options)); err != nil {
		return nil, err
	}
	if err := l.try(func(message **byte) int32 {
		return l.emitToBuffer(machine, module, objectFileOutput, message, &object)
	}); err != nil {
		return nil, err
	}
	defer l.disposeBuffer(object)
	return slices.Clone(unsafe.Slice(l.bufferStart(object), l.bufferSize(object))), nil
}
