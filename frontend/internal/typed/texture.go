package typed

import (
	"github.com/slir-lang/slir/ir"
)

// Texture decodes the arguments of the prelude's __Texture<T, Use, D, N, S>.
func (t *Type) Texture() ir.Resource {
	r := t.Args[1].Builtin().Info().Resource
	r.Dim = [...]ir.Dim{ir.DimCube, ir.Dim1D, ir.Dim2D, ir.Dim3D}[t.Args[2].Int&3]
	r.Arrayed = int(t.Args[3].Int) > r.Dim.Coords()
	return r
}

// textureString spells a texture by the alias that users know.
func (t *Type) textureString() string {
	r := t.Texture()
	name := "Texture"
	if r.Combined {
		name = "Sampler"
	} else if r.Writable {
		name = "RWTexture"
	}
	name += [...]string{ir.Dim1D: "1D", ir.Dim2D: "2D", ir.Dim3D: "3D", ir.DimCube: "Cube"}[r.Dim]
	if r.Multisampled {
		name += "MS"
	}
	if r.Arrayed {
		name += "Array"
	}
	if r.Depth {
		return name + "Shadow"
	}
	return name + "<" + t.Args[0].String() + ">"
}
