package driver

import (
	"errors"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

// Declare adds the flags of every command that reads source. Parsing them changes s.
func (s *Settings) Declare(fs *flags.Set) {
	o := &s.Options
	fs.Heading = "Reading source"
	fs.Value("entry", "NAME", "the entry point, or in BWSL the pass; may be repeated (default: all)",
		func(name string) error {
			o.Entries = append(o.Entries, frontend.Entry{Name: name})
			return nil
		})
	fs.Value("stage", stageNames, "the stage of the entry point, if the source does not say", s.setStage)
	flags.Choice(fs, "lang", "slang|hlsl|bwsl|ir|spirv", "the language (default: by the extension, else hlsl)", &s.Lang)
	fs.Joined("D", "NAME[=VALUE]", "define a macro", flags.AppendTo(&o.Defines))
	fs.Joined("I", "DIR", "look here for includes and imports", flags.AppendTo(&o.IncludeDirs))
	flags.Choice(fs, "layout", "d3d|std|scalar|relaxed",
		"the byte layout of buffers (default: std for SPIR-V and BWSL, else d3d)", &o.Layout)
	fs.Value("variant", "NAME=VALUE", "choose a variant of a BWSL pipeline", func(v string) error {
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
	fs.Action("O0", "do not optimize", func() { o.Level = slir.O0 })
	fs.Action("O1", "optimize a little", func() { o.Level = slir.O1 })
	fs.Action("O2", "optimize fully (the default)", func() { o.Level = slir.O2 })
	fs.Bool("g", "record source lines in SPIR-V and IR text", &o.DebugInfo)
	fs.Bool("zero-initialize", "start each local variable as zero", &o.ZeroInitialize)
	flags.Choice(fs, "uninitialized", "error|warning",
		"what it is to read what nothing wrote (default: in HLSL, a warning)", &o.Uninitialized)
	fs.Value("diagnostics", "text|json", "how errors and warnings are printed; json is an object a line",
		func(v string) error {
			s.JSON = v == "json"
			if !s.JSON && v != "text" {
				return errors.New("want text or json")
			}
			return nil
		})
	s.slangcFlags(fs)
	s.dxcFlags(fs)
	s.vulkanFlags(fs)
	s.otherFlags(fs)
}

// DeclareTarget adds -target, which also decides the default layout.
func (s *Settings) DeclareTarget(fs *flags.Set, help string) {
	fs.Value("target", "spirv|hlsl|llvm|ir", help, func(v string) error {
		var t Target
		switch v {
		case "spirv", "hlsl", "llvm", "ir":
			t.Target = slir.Target(v)
		case "spirv-asm", "spirv-assembly":
			t = Target{Target: slir.SPIRV, Assembly: true}
		case "llvm-ir":
			t.Target = slir.LLVM
		case "dxil", "dxbc", "glsl", "metal", "metallib", "wgsl", "cuda", "ptx", "c", "cpp", "dxil-asm", "dxbc-asm":
			s.peer.refused = append(s.peer.refused, "-target "+v)
			return nil
		default:
			return errors.New("want one of spirv, hlsl, llvm, ir")
		}
		s.Options.Target = t.Target
		s.Targets = append(slices.DeleteFunc(s.Targets, func(earlier Target) bool { return earlier == t }), t)
		return nil
	})
}

// stageNames is spelled out, since every start of the command declares the flag.
const stageNames = "compute|vertex|fragment|geometry|hull|domain|amplification|mesh|" +
	"raygeneration|intersection|anyhit|closesthit|miss|callable"

// setStage applies to the entry point just named, as in slangc, or before any to those that name none.
// The front end refuses a stage that is known but not compiled.
func (s *Settings) setStage(name string) error {
	stage := ir.StageNamed(name)
	if stage == ir.NoStage {
		return errors.New("want one of " + strings.ReplaceAll(stageNames, "|", ", "))
	}
	if n := len(s.Options.Entries); n > 0 {
		s.Options.Entries[n-1].Stage = stage.String()
	} else {
		s.Options.Stage = stage.String()
	}
	return nil
}
