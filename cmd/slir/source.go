package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// sourceFlags holds the flags of every command that reads source.
type sourceFlags struct {
	*session
	opts slir.Options
	lang frontend.Lang
	peer peerFlags

	targets []target // each that -target has named, the latest last
	readsIR bool     // whose layout no flag can choose
}

func (s *session) sourceFlags(fs *flagSet) *sourceFlags {
	f := &sourceFlags{session: s}
	f.declare(fs)
	return f
}

func (f *sourceFlags) declare(fs *flagSet) {
	o := &f.opts
	o.OnRead = f.guard.noteInput
	fs.heading = "Reading source"
	fs.value("entry", "NAME", "the entry point, or in BWSL the pass; may be repeated (default: all)", func(name string) error {
		o.Entries = append(o.Entries, frontend.Entry{Name: name})
		return nil
	})
	fs.value("stage", "compute|vertex|fragment", "the stage of the entry point, if the source does not say", f.setStage)
	choice(fs, "lang", "slang|hlsl|bwsl|ir", "the language (default: by the extension, else hlsl)", &f.lang)
	fs.joined("D", "NAME[=VALUE]", "define a macro", appendTo(&o.Defines))
	fs.joined("I", "DIR", "look here for includes and imports", appendTo(&o.IncludeDirs))
	choice(fs, "layout", "d3d|std|scalar|relaxed", "the byte layout of buffers (default: std for SPIR-V and BWSL, else d3d)", &o.Layout)
	fs.value("variant", "NAME=VALUE", "choose a variant of a BWSL pipeline", func(v string) error {
		name, value, ok := strings.Cut(v, "=")
		if !ok {
			return errors.New("want NAME=VALUE")
		}
		if o.Variants == nil {
			o.Variants = map[string]string{}
		}
		o.Variants[name] = value
		return nil
	})
	fs.action("O0", "do not optimize", func() { o.Level = slir.O0 })
	fs.action("O1", "optimize a little", func() { o.Level = slir.O1 })
	fs.action("O2", "optimize fully (the default)", func() { o.Level = slir.O2 })
	fs.boolean("g", "record source lines in SPIR-V and IR text", &o.DebugInfo)
	fs.boolean("zero-initialize", "start each local variable as zero", &o.ZeroInitialize)
	choice(fs, "uninitialized", "error|warning", "what it is to read what nothing wrote (default: in HLSL, a warning)", &o.Uninitialized)
	fs.value("diagnostics", "text|json", "how errors and warnings are printed; json is an object a line", func(v string) error {
		if f.json = v == "json"; !f.json && v != "text" {
			return errors.New("want text or json")
		}
		return nil
	})
	f.slangcFlags(fs)
	f.dxcFlags(fs)
	f.vulkanFlags(fs)
	f.otherFlags(fs)
}

// targetFlag declares -target, which also decides the default layout.
func (f *sourceFlags) targetFlag(fs *flagSet, help string) {
	fs.value("target", "spirv|hlsl|llvm|ir", help, func(v string) error {
		var t target
		switch v {
		case "spirv", "hlsl", "llvm", "ir":
			t.Target = slir.Target(v)
		case "spirv-asm", "spirv-assembly":
			t = target{slir.SPIRV, true}
		case "llvm-ir":
			t.Target = slir.LLVM
		case "dxil", "dxbc", "glsl", "metal", "metallib", "wgsl", "cuda", "ptx", "c", "cpp", "dxil-asm", "dxbc-asm":
			f.peer.refused = append(f.peer.refused, "-target "+v)
			return nil
		default:
			return errors.New("want one of spirv, hlsl, llvm, ir")
		}
		f.opts.Target = t.Target
		f.targets = append(slices.DeleteFunc(f.targets, func(earlier target) bool { return earlier == t }), t)
		return nil
	})
}

// setStage applies to the entry point just named, as in slangc, or before any to those that name none.
func (f *sourceFlags) setStage(stage string) error {
	switch stage {
	case "pixel", "frag":
		stage = "fragment"
	case "vert":
		stage = "vertex"
	case "comp":
		stage = "compute"
	case "compute", "vertex", "fragment":
	case "geometry", "geom", "tesscontrol", "tesseval", "hull", "domain", "mesh", "amplification", "task", "raygeneration", "closesthit", "anyhit", "miss", "intersection", "callable":
		// Valid, so the front end says that they are not supported.
	default:
		return errors.New("want compute, vertex or fragment")
	}
	if n := len(f.opts.Entries); n > 0 {
		f.opts.Entries[n-1].Stage = stage
	} else {
		f.opts.Stage = stage
	}
	return nil
}

// sources names the files to the compiler, and reads standard input for "-".
func (f *sourceFlags) sources(paths []string) ([]slir.Source, error) {
	if len(paths) == 0 {
		return nil, usagef("no file is given")
	}
	if err := f.settle(); err != nil {
		return nil, err
	}
	sources := make([]slir.Source, len(paths))
	for i, path := range paths {
		sources[i] = slir.Source{Name: path, Lang: f.lang}
		if path == "-" {
			text, err := f.readFile(path)
			if err != nil {
				return nil, err
			}
			sources[i].Name, sources[i].Text = "<stdin>", text
			if f.lang == "" && looksLikeIR(text) {
				sources[i].Lang = slir.LangIR
			}
		}
	}
	return sources, nil
}

// load compiles the files together, and prints their warnings.
func (f *sourceFlags) load(paths []string) (*slir.Shader, error) {
	sources, err := f.sources(paths)
	if err != nil {
		return nil, err
	} else if len(f.targets) > 1 {
		return nil, usagef("this command takes one -target")
	}
	f.readsIR = sources[0].IsIR()
	shader, err := slir.Load(f.optionsFor(sources[0]), sources...)
	if err == nil {
		f.report(shader.Warnings)
	}
	return shader, err
}

// checkLayout refuses to show or take the bytes of t, a part of the buffer g, if those depend on
// a choice that nobody made: a host struct that fits the default would be wrong for the SPIR-V.
func (f *sourceFlags) checkLayout(m *ir.Module, g *ir.Global, t *ir.Type) error {
	kind := g.Handle().Resource.Buffer
	isChosen := f.opts.Layout != "" || f.opts.Target != "" || f.peer.profile != "" || f.readsIR
	if isChosen || t.Layout == nil || g.Handle().Kind != ir.Buffer || kind == ir.Raw {
		return nil
	}
	if t.Layout.Rule == layout.D3D.Rule(kind) && !layout.Agrees(&m.Types, t, layout.Std.Rule(kind)) {
		return usagef("the bytes of %s lie differently in SPIR-V than in HLSL and on the CPU; "+
			"add -layout std (as -target spirv implies) for the first, or -layout d3d for the others", g.Name)
	}
	return nil
}
