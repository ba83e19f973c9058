package frames

import (
	"fmt"
	"slices"
)

// groupsOfKind is the hit groups for triangles, which as many for boxes follow. No ray asks for more.
const groupsOfKind = 8

// rays makes a frame that sends a ray for each pixel into a random scene, by a query or through a pipeline.
func (f *frame) rays() {
	const side = 24
	scene := f.scene()
	f.scenes["scene"] = scene
	for _, r := range [...]struct {
		name, format string
		tolerance    float64
	}{{"numbers", "rgba32ui", 0}, {"places", "rgba32f", 0.002}} {
		f.images[r.name] = object{"format": r.format, "size": list{side, side}, "layers": 3}
		f.compare(r.name, r.tolerance)
	}
	file := f.shader("rays.hlsl")
	isOfBalls := func(instance object) bool { return instance["mesh"] == "balls" }
	hasBalls := slices.ContainsFunc(scene["instances"].([]object), isOfBalls)
	step := object{"bind": object{
		"nudge": f.nudge, "seed": f.IntN(1 << 20), "eye": f.vector(3, -1, 1), "keepsAttributes": !hasBalls,
	}}
	switch f.IntN(4) {
	case 0:
		step["file"], step["entry"], step["groups"] = file, "queryInKernel", list{side, side}
	case 1:
		step["draw"] = object{
			"vertex":   object{"file": file, "entry": "cover"},
			"fragment": object{"file": file, "entry": "queryInFragment"},
		}
		step["vertices"], step["viewport"] = 3, list{0, 0, side, side}
	default:
		step["size"], step["trace"] = list{side, side}, object{
			"file": file, "raygen": "launch", "miss": list{"miss0", "miss1"}, "callable": list{"twice", "descend"},
			"hit": times(2*groupsOfKind, f.hitGroup),
		}
	}
	f.steps = list{step}
}

func (f *frame) hitGroup(i int) object {
	kind, group := "Triangle", object{}
	if i >= groupsOfKind {
		kind, group["intersection"] = "Ball", "meetBall"
	}
	if !f.oneIn(8) {
		group["closest"] = fmt.Sprint("closest", kind, f.IntN(2))
	}
	if !f.oneIn(3) {
		group["any"] = "any" + kind
	}
	return group
}

func (f *frame) transform() [][]float64 {
	rows := times(3, func(int) []float64 { return append(f.vector(3, -0.3, 0.3), f.between(-1, 1)) })
	for i, row := range rows {
		row[i] = pick[float64](f, 1, 1, -1) * f.between(0.7, 1.3)
	}
	return rows
}

func (f *frame) scene() object {
	meshes := object{}
	for _, name := range [...]string{"few", "many"} {
		meshes[name] = times(1+f.IntN(3), func(int) object { return f.triangles(name == "many") })
	}
	// Their shaders know each box by its place in the list, and put a ball in it.
	meshes["balls"] = times(1+f.IntN(2), func(geometry int) object {
		return object{"opaque": f.oneIn(2), "boxes": times(1+f.IntN(3), func(i int) list {
			x, y := float64(i-1), float64(geometry)-0.5
			return list{list{x - 0.5, y - 0.5, -0.5}, list{x + 0.5, y + 0.5, 0.5}}
		})}
	})
	return object{"meshes": meshes, "instances": times(1+f.IntN(7), func(i int) object {
		instance := object{"mesh": pick(f, "few", "many", "balls"), "id": f.IntN(1 << 24), "hit_group": f.IntN(3)}
		if instance["mesh"] == "balls" {
			instance["hit_group"] = groupsOfKind + f.IntN(3)
		}
		if i > 0 {
			instance["transform"] = f.transform()
		}
		flags := list{}
		for _, flag := range [...]string{"cull-disable", "front-ccw", pick(f, "opaque", "non-opaque")} {
			if f.oneIn(3) {
				flags = append(flags, flag)
			}
		}
		instance["flags"], instance["mask"] = flags, pick(f, 255, 255, f.IntN(256), 0x10, 255, 0)
		return instance
	})}
}

func (f *frame) triangles(many bool) object {
	g := object{"opaque": f.oneIn(2)}
	if many {
		var vertices [][]float64
		for range 20 + f.IntN(60) {
			centre := f.vector(3, -1.5, 1.5)
			for range 3 {
				near := func(axis int) float64 { return centre[axis] + f.between(-0.5, 0.5) }
				vertices = append(vertices, times(3, near))
			}
		}
		if f.oneIn(3) {
			vertices[f.IntN(len(vertices))][f.IntN(3)] = 1e39 // which is infinite as a float
		}
		g["vertices"] = vertices
	} else {
		order := f.Perm(7)
		g["vertices"] = times(len(order), func(int) []float64 { return f.vector(3, -2, 2) })
		g["indices"] = append(order[:6:6], order[6], order[1], order[4])
	}
	if f.oneIn(2) {
		g["transform"] = f.transform()
	}
	return g
}
