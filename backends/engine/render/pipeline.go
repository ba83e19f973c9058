package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A pipeline has the entry point for each stage that runs.
type pipeline map[ir.Stage]*ir.Func

// stagesOf chooses the entry points of a draw. The last name for a stage counts. If one is named that comes before the
// fragment stage, so must all be.
func stagesOf(m *ir.Module, names []string) (pipeline, error) {
	chosen, all := pipeline{}, map[ir.Stage][]string{}
	isNamed := false
	for _, name := range names {
		for _, f := range m.Entries() {
			if f.Entry.Name == name {
				chosen[f.Entry.Stage], isNamed = f, isNamed || f.Entry.Stage != ir.Fragment
			}
		}
	}
	for _, f := range m.Entries() {
		all[f.Entry.Stage] = append(all[f.Entry.Stage], f.Entry.Name)
	}
	stages := pipeline{}
	for _, stage := range launch.DrawStages() {
		isWanted := stage == ir.Fragment || !isNamed && all[stage] != nil
		f, err := chosen[stage], error(nil)
		if f == nil && isWanted && len(all[stage]) > 1 {
			err = fmt.Errorf("choose an entry point for the %s stage: %s", stage, strings.Join(all[stage], ", "))
		} else if f == nil && isWanted {
			f, err = engine.FindEntry(m, "", stage)
		}
		if err != nil {
			return nil, err
		} else if f != nil {
			stages[stage] = f
		}
	}
	return stages, nil
}

// drawPipeline runs all the stages, and returns the picture.
func drawPipeline(ctx context.Context, stages pipeline, set *bind.Set, opts Options) (*engine.Resource, error) {
	frame := launch.Frame{Shaders: map[ir.Stage]launch.Shader{}, State: opts.State}
	for stage, f := range stages {
		frame.Shaders[stage] = launch.Shader{Module: f.Module, Entry: f.Entry.Name, Set: set}
	}
	if err := feed(&frame, stages, opts); err != nil {
		return nil, err
	}
	fragment := stages[ir.Fragment]
	color, err := colorOutput(fragment)
	if err != nil {
		return nil, err
	}
	format, output := ir.FormatRGBA32F, fragment.Params[color].Type.Elem
	for !output.IsNumeric() {
		output = output.Elem
	}
	if output.Scalar.IsInteger() {
		format = ir.FormatRGBA32UI
	}
	if output.Scalar.IsSigned() {
		format = ir.FormatRGBA32I
	}
	newImage := func(format ir.FormatID, clear float64) *engine.Resource {
		image := &engine.Resource{Format: new(format.Format()), Extent: opts.extent()}
		err = errors.Join(err, bind.NewTexels(image, [4]float64{clear}))
		return image
	}
	for range fragment.Entry.Varyings[color].Location {
		frame.Work.Targets = append(frame.Work.Targets, newImage(ir.FormatR8, 0))
	}
	picture := newImage(format, 0)
	frame.Work.Targets = append(frame.Work.Targets, picture)
	if frame.State.Depth == nil {
		frame.State.Depth = &engine.DepthTest{Compare: engine.LessEqual, Write: true}
	}
	farthest := 1.0
	if less, _, greater := frame.State.Depth.Compare.Passes(); greater && !less {
		farthest = 0
	}
	frame.Work.Depth = newImage(ir.FormatD32F, farthest)
	if err != nil {
		return nil, err
	}
	return picture, launch.Draw(ctx, frame, opts.Launch)
}

// feed gives a frame its vertices, and the topology that its stages take.
func feed(frame *launch.Frame, stages pipeline, opts Options) (err error) {
	work, vertex := &frame.Work, stages[ir.Vertex]
	work.Vertices, work.Instances, work.Groups = opts.Vertices, max(opts.Instances, 1), [3]int{1, 1, 1}
	copy(work.Groups[:], opts.Launch.Groups)
	corners := 3
	if hull := stages[ir.Hull]; hull != nil {
		frame.State.Topology, corners = engine.Patches, hull.Entry.Mode(ir.InputVertices).N
	} else if geometry := stages[ir.Geometry]; geometry != nil && geometry.Entry.InputPrimitive().Corners() < corners {
		corners = geometry.Entry.InputPrimitive().Corners()
		frame.State.Topology = [...]engine.Topology{1: engine.Points, 2: engine.Lines}[corners]
	}
	switch {
	case opts.Mesh != nil:
		frame.Attributes, work.Indices = opts.Mesh.Attributes, opts.Mesh.Indices
		if work.Vertices == 0 {
			work.Vertices, err = frame.Attributes.Vertices()
		} else if work.Indices != nil {
			work.Indices = work.Indices[:min(work.Vertices, len(work.Indices))]
		}
	case vertex != nil && inputsOf(vertex) != nil:
		return fmt.Errorf("the vertex shader %s takes %s, so it needs a mesh%s",
			vertex.Entry.Name, strings.Join(inputsOf(vertex), ", "), opts.HowToGiveMesh)
	case work.Vertices == 0:
		work.Vertices = corners
	}
	return err
}

// checkWork fails if the options give work that none of the stages takes.
func (o *Options) checkWork(stages pipeline) error {
	hasVertices := o.Mesh != nil || o.Vertices > 0 || o.Instances > 1
	switch {
	case hasVertices && stages[ir.Vertex] == nil:
		return errors.New("there is no vertex shader to take the vertices")
	case o.Launch.Groups != nil && stages[ir.Mesh] == nil:
		return errors.New("there is no mesh shader to take the workgroups")
	}
	return nil
}

func inputsOf(vertex *ir.Func) (names []string) {
	for i, v := range vertex.Entry.Varyings {
		if param := vertex.Params[i]; v.Builtin == ir.NoBuiltin && param.Type.Kind != ir.Pointer {
			names = append(names, cmp.Or(v.Semantic, param.Name))
		}
	}
	return names
}

// colorOutput returns the index of the fragment stage's output with the lowest location.
func colorOutput(fragment *ir.Func) (int, error) {
	found, varyings := -1, fragment.Entry.Varyings
	for i, v := range varyings {
		isColor := fragment.Params[i].Type.Kind == ir.Pointer && v.Builtin == ir.NoBuiltin && v.Index == 0
		if isColor && (found < 0 || v.Location < varyings[found].Location) {
			found = i
		}
	}
	list := diag.List{Files: fragment.Module.Files}
	if found < 0 {
		list.Errorf(fragment.Pos, "%s has no color output to draw; give it an SV_Target", fragment.Entry.Name)
	}
	return found, list.Err()
}
