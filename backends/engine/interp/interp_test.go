package interp_test

import (
	"context"
	"encoding/binary"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
)

// loadIR wraps instructions that turn the invocation's number %i into %result.
func loadIR(body, rest string) (engine.Program, error) {
	source := `slir 1
global handle @out: buffer<structured, c<[]u32>, writable>
` + rest + `
func @main(%id: u32x3 #builtin(global_id)) #entry(compute, "main") #group_size(6, 1, 1) {
  %i: u32 = extract[0] %id
` + body + `
  %out: buffer<structured, c<[]u32>, writable> = load @out
  %all: ptr<storage, c<[]u32>> = contents %out
  %mine: ptr<storage, u32> = elem %all, %i
  store %mine, %result
  return
}
`
	diags := &diag.List{Files: &diag.FileSet{}}
	m := text.Parse("test.slir", []byte(source), diags)
	if diags.HasErrors() {
		return nil, diags.Err()
	}
	return interp.Engine{}.Load(m, engine.Options{WaveSize: 4, Threads: 1})
}

// dispatch runs two workgroups, over a buffer that is too short for the last four invocations.
func dispatch(ctx context.Context, p engine.Program) ([]uint32, error) {
	out, words := &engine.Resource{Data: make([]byte, 32)}, make([]uint32, 8)
	if err := p.Run(ctx,
		&engine.Dispatch{Groups: [3]int{2, 1, 1}, Resources: map[string]*engine.Resource{"out": out}}); err != nil {
		return nil, err
	}
	_, err := binary.Decode(out.Data, binary.LittleEndian, words)
	return words, err
}

func TestLanes(t *testing.T) {
	for _, test := range []struct {
		name, body, rest string
		want             []uint32
	}{
		{"loop parameters change at once", `
  %result: u32 = loop ^l (%n: u32 = 0u, %a: u32 = 0u, %b: u32 = 1u) {
    %done: bool = ge %n, %i
    if %done {
      exit ^l %a
    }
    %n1: u32 = add %n, 1u
    next %n1, %b, %a
  }`, "", []uint32{0, 1, 0, 1, 0, 1, 0, 1}},
		{"exits skip constructs", `
  %result: u32 = block ^b {
    %k: u32 = switch %i {
    case 1, 6:
      exit ^b 100u
    case 2:
      exit 20u
    default:
      %c: u32 = call @f(%i)
      exit %c
    }
    %sum: u32 = add %k, 1u
    exit %sum
  }`, `func @f(%x: u32) -> u32 {
  %big: bool = gt %x, 4u
  if %big {
    return 50u
  }
  return %x
}`, []uint32{1, 100, 21, 4, 5, 51, 100, 51}},
		{"variables out of bounds read zero", `
  %a: ptr<local, [3]u32> = var
  store %a, [3]u32(7u, 8u, 9u)
  %j: u32 = sub %i, 2u
  %p: ptr<local, u32> = elem %a, %j
  store %p, 5u
  %q: ptr<local, u32> = elem %a, %i
  %result: u32 = load %q`, "", []uint32{7, 8, 9, 0, 0, 0, 0, 0}},
		{"each workgroup starts a wave", `
  %result: u32 = wave_reduce[add] %i`, "", []uint32{6, 6, 6, 6, 9, 9, 30, 30}},
		{"each workgroup has its own memory", `
  %old: u32 = atomic[add] @total, %i
  barrier[sync, workgroup]
  %result: u32 = load @total`, "global workgroup @total: u32", []uint32{15, 15, 15, 15, 15, 15, 51, 51}},
	} {
		t.Run(test.name, func(t *testing.T) {
			p, err := loadIR(test.body, test.rest)
			if err != nil {
				t.Fatal(err)
			}
			got, err := dispatch(t.Context(), p)
			if diff := cmp.Diff(test.want, got); err != nil || diff != "" {
				t.Errorf("error %v, results (-want +got):\n%s", err, diff)
			}
		})
	}
}

func TestEndlessLoopIsCancelled(t *testing.T) {
	p, err := loadIR(`
  %result: u32 = loop ^l {
    %never: bool = gt %i, 99u
    if %never {
      exit ^l 1u
    }
    next
  }`, "")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := dispatch(ctx, p); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the deadline", err)
	}
}

func TestHugeVariableIsRefused(t *testing.T) {
	_, err := loadIR(`
  %a: ptr<local, [100000][100000]u32> = var
  %result: u32 = add %i, 1u`, "")
	if err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v, want an error about the size", err)
	}
}
