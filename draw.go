package slir

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/backends/engine/render"
	"github.com/slir-lang/slir/ir"
)

type (
	// A Mesh is vertices, and the triangles between them.
	Mesh = datafile.Mesh
	// An Attribute has some numbers for each vertex of a Mesh.
	Attribute = datafile.Attribute
)

// ReadMesh returns all the triangles of a glTF or an OBJ file.
func ReadMesh(files fs.FS, name string) (*Mesh, error) {
	read := func(name string) ([]byte, error) { return fs.ReadFile(files, filepath.ToSlash(name)) }
	return datafile.ReadMesh(name, read)
}

// A Draw makes one picture, as "slir render" does. It starts transparent, and nearer fragments hide farther ones.
type Draw struct {
	Size    image.Point
	Entries []string // needed only where the shader has several for a stage
	Mesh    *Mesh    // may be nil if the vertex stage takes no attributes
	// Vertices is how many are drawn. Zero means the whole mesh or, if there is none, one primitive.
	Vertices  int
	Instances int // 0 counts as 1
	Cull      engine.Cull
	Blend     *engine.Blend // nil for none

	Bind     Bindings
	Engine   engine.Engine // nil for the interpreter
	Output   io.Writer     // as in a Dispatch
	Sanitize bool          // likewise. The picture comes along with what it finds.
}

// Draw runs the stages of a draw, and returns the first color output, clamped and rounded to 8 bits.
func (s *Shader) Draw(ctx context.Context, d Draw) (_ image.Image, err error) {
	defer catch("the engine", &err)
	m, how, err := s.prepare(d.Engine, d.Output, d.Sanitize)
	if err != nil {
		return nil, err
	}
	var set *bind.Set
	results, err := render.Draw(ctx, m, render.Options{
		Size: d.Size, Entries: d.Entries, Mesh: d.Mesh, Vertices: d.Vertices, Instances: d.Instances,
		State: engine.Pipeline{Cull: d.Cull, Blend: d.Blend}, Launch: how,
		Bind: func(empty *bind.Set) error {
			set = empty
			return d.Bind.putShared(set)
		},
	})
	if !launch.HasResults(err) {
		return nil, err
	}
	canvas, name, _ := results.Locate(render.Picture)
	picture, unread := canvas.Picture(name, false)
	return picture, cmp.Or(err, unread, d.Bind.copyBack(set))
}

// A Trace is one launch of rays. A scene is bound as an *engine.Scene.
type Trace struct {
	Size image.Point
	// Picture names an RWTexture2D that Trace makes, of that size, and returns. It may be empty.
	Picture string

	// These name entry points. Their places in the lists are those that rays ask for.
	RayGeneration  string // may be empty if there is just one
	Miss, Callable []string
	Hit            []engine.HitGroup

	Bind     Bindings
	Engine   engine.Engine // nil for the interpreter
	Output   io.Writer     // as in a Dispatch
	Sanitize bool          // likewise. The picture comes along with what it finds.
}

// Trace runs a pipeline of rays, and returns any picture, clamped and rounded to 8 bits.
func (s *Shader) Trace(ctx context.Context, t Trace) (_ image.Image, err error) {
	defer catch("the engine", &err)
	m, how, err := s.prepare(t.Engine, t.Output, t.Sanitize)
	if err != nil {
		return nil, err
	}
	first, err := engine.FindEntry(m, t.RayGeneration, ir.RayGeneration)
	if err != nil {
		return nil, err
	}
	set := bind.NewSet(m)
	if t.Picture != "" {
		if _, isBound := t.Bind[t.Picture]; isBound {
			return nil, errors.New("Trace.Bind names the Picture, which Trace makes itself")
		}
		err = set.PutText(t.Picture, fmt.Sprintf("zeros:%dx%d", t.Size.X, t.Size.Y), nil)
	}
	if err := cmp.Or(err, t.Bind.putShared(set)); err != nil {
		return nil, err
	}
	pipeline := &engine.RayPipeline{
		Module: m, RayGeneration: first.Entry.Name, Miss: t.Miss, Callable: t.Callable, Hit: t.Hit,
	}
	err = launch.Trace(ctx, pipeline, set, [3]int{t.Size.X, t.Size.Y, 1}, how)
	if !launch.HasResults(err) {
		return nil, err
	}
	err = cmp.Or(err, t.Bind.copyBack(set))
	if t.Picture == "" {
		return nil, err
	}
	picture, unread := set.Picture(t.Picture, false)
	return picture, cmp.Or(err, unread)
}

// prepare returns the module to run, and how.
func (s *Shader) prepare(e engine.Engine, output io.Writer, sanitize bool) (*ir.Module, launch.Options, error) {
	if !sanitize {
		return s.Module, launch.Options{Engine: e, Output: output}, nil
	}
	plain, err := s.unoptimized()
	if err != nil {
		return nil, launch.Options{}, err
	}
	return plain.Module, launch.Options{Engine: sanitizing(e), Output: output}, nil
}

// sanitizing returns e if it is the sanitizer, and else that with its usual checks.
func sanitizing(e engine.Engine) engine.Engine {
	if interpreter, _ := e.(interp.Engine); interpreter.Sanitize != nil {
		return e
	}
	return interp.Engine{Sanitize: &interp.Checks{}}
}
