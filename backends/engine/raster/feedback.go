package raster

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
)

// A GPU leaves it undefined what a shader reads from an image that its own draw writes. Here it reads a copy
// from before the draw, so that the picture does not depend on the order of the tiles, and the sanitizer
// reports that it does.
type snapshots struct {
	drawn  []*engine.Resource
	copies map[*engine.Resource][]byte
}

// drawnImages returns those that the draw may change.
func (r *drawing) drawnImages() []*engine.Resource {
	images := slices.Clone(r.Draw.Targets)
	if r.Depth != nil && r.Depth.Write {
		images = append(images, r.Draw.Depth)
	}
	if r.Stencil != nil && writesStencil(r.Stencil) {
		images = append(images, r.Draw.Stencil)
	}
	return images
}

func isSameMemory(a, b []byte) bool { return len(a) > 0 && len(b) > 0 && &a[0] == &b[0] }

// separate gives a stage copies in place of the drawn images that it uses.
func (s *snapshots) separate(u *unit) error {
	for name, isWritable := range u.Resources {
		bound := u.resources[name]
		if bound == nil {
			continue
		}
		own := s.withCopies(bound)
		if own != bound && isWritable {
			return fmt.Errorf("the %s stage can write to %s, which is also drawn to", u.Stage, name)
		}
		u.resources[name] = own
	}
	return nil
}

// withCopies returns r itself if neither it nor an element of it is drawn to.
func (s *snapshots) withCopies(r *engine.Resource) *engine.Resource {
	if r == nil {
		return nil
	}
	own := *r
	own.Elements = slices.Clone(r.Elements)
	for i, element := range r.Elements {
		own.Elements[i] = s.withCopies(element)
	}
	i := slices.IndexFunc(s.drawn, func(image *engine.Resource) bool { return isSameMemory(image.Data, r.Data) })
	switch {
	case i >= 0:
		own.Data = s.copyOf(s.drawn[i])
	case slices.Equal(own.Elements, r.Elements):
		return r
	}
	return &own
}

func (s *snapshots) copyOf(image *engine.Resource) []byte {
	if s.copies == nil {
		s.copies = map[*engine.Resource][]byte{}
	}
	if s.copies[image] == nil {
		s.copies[image] = slices.Clone(image.Data)
	}
	return s.copies[image]
}

// drawnBytes is for engine.Roles. Only the first level of an image is drawn to.
func (s *snapshots) drawnBytes(data []byte) int {
	for image, own := range s.copies {
		if isSameMemory(own, data) {
			return len(own) / image.Extent.Texels() * image.Extent.Level(0).Texels()
		}
	}
	return 0
}
