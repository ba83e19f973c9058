package engine

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// On the CPU, the pass lower-images makes two buffers of an image, its texels and its descriptor, and code for
// the formats that are bound. Those are not known until a dispatch, so a program has a version for each set of them.

// Images is what a version may count on, as passes.Context.Images.
type Images = map[string]layout.Bound

// Specialized returns a program that has load make each version as it is first needed, and then gives it the
// buffers that stand for images and samplers. Load gets a copy of m. The version for opts.Likely is made at once.
func Specialized(m *ir.Module, opts Options, load func(*ir.Module, Images) (Program, error)) (Program, error) {
	m = m.Clone()
	p := &specialized{images: imagesOf(m, opts.Entry)}
	if len(p.images) == 0 {
		return load(m, Images{})
	}
	p.load = func(images Images) (Program, error) { return load(m.Clone(), images) }
	likely := Images{}
	if opts.Likely != nil {
		_, likely, _ = p.lower(&Dispatch{Resources: opts.Likely}) // a mistake is for the dispatch to report
	}
	if _, err := p.version(likely, 0); err != nil {
		return nil, err
	}
	p.versions[0].isStopgap = opts.Likely == nil && slices.ContainsFunc(p.images, hasSampler)
	return p, nil
}

func hasSampler(g *ir.Global) bool {
	return g.Handle().Kind == ir.Sampler || g.Handle().Resource.Combined
}

// stopgapGroups is the workgroups after which a version for the samplers that are bound has repaid its making.
const stopgapGroups = 1 << 18

// imagesOf returns the images and samplers that a compute entry point may reach.
func imagesOf(m *ir.Module, entry string) (images []*ir.Global) {
	main, err := FindEntry(m, entry, ir.Compute)
	if err != nil {
		return nil // load will say so
	}
	used, reached := map[*ir.Global]bool{}, map[*ir.Func]bool{}
	var reach func(*ir.Func)
	reach = func(f *ir.Func) {
		reached[f] = true
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				used[arg.Global] = true
			}
			if v.Callee != nil && !reached[v.Callee] {
				reach(v.Callee)
			}
		})
	}
	reach(main)
	for _, g := range m.Globals {
		kind := g.Handle().Kind
		if isImage := kind == ir.Image || kind == ir.Sampler; isImage && g.Space() == ir.Handle && used[g] {
			images = append(images, g)
		}
	}
	return images
}

type specialized struct {
	images []*ir.Global

	mu       sync.Mutex
	load     func(Images) (Program, error) // nil once closed
	versions []version
	groups   int64 // of all dispatches so far, up to stopgapGroups
}

type version struct {
	Program
	images    Images
	isStopgap bool // it was made with no idea of what would be bound, so it serves any sampler, but slowly
}

func (p *specialized) Run(ctx context.Context, d *Dispatch) error {
	lowered, images, err := p.lower(d)
	if err != nil {
		return err
	}
	program, err := p.version(images, d.NumGroups())
	if err != nil {
		return err
	}
	return program.Run(ctx, lowered)
}

// texelsSuffix makes the name under which a lowered dispatch has the texels of an image, as Elements.
const texelsSuffix = ".texels"

// lower returns the dispatch with the buffers for each image and sampler, and what code may count on.
func (p *specialized) lower(d *Dispatch) (*Dispatch, Images, error) {
	lowered, images := *d, Images{}
	lowered.Resources = make(map[string]*Resource, len(d.Resources)+2*len(p.images))
	maps.Copy(lowered.Resources, d.Resources)
	for _, g := range p.images {
		members, err := d.bindOne(g)
		if _, isUnbound := errors.AsType[*UnboundError](err); isUnbound {
			members = []*Resource{{}} // the version says so, if it needs the texels
		} else if err != nil {
			return nil, images, err
		} else {
			lowered.Resources[g.Name+texelsSuffix] = &Resource{Elements: members}
		}
		lowered.Resources[g.Name+layout.DescriptorSuffix], images[g.Name] = describeAll(g, members)
	}
	return &lowered, images, nil
}

// describeAll returns the descriptors of the members of g, and what they have in common.
func describeAll(g *ir.Global, members []*Resource) (*Resource, layout.Bound) {
	all, common := &Resource{}, layout.Bound{Words: map[int]int{}}
	var first *descriptor
	for _, r := range members {
		d := r.describe(g)
		all.Elements = append(all.Elements, &Resource{Data: d.bytes()})
		if g.Handle().Kind == ir.Image && len(r.Data) == 0 {
			continue // any code reads zeros from it
		}
		common.Formats = append(common.Formats, ir.FormatID(d[layout.DescriptorFormat]))
		for i, word := range d {
			if first == nil && steers(i) {
				common.Words[i] = int(word)
			} else if first != nil && first[i] != word {
				delete(common.Words, i)
			}
		}
		first = cmp.Or(first, d)
	}
	slices.Sort(common.Formats)
	common.Formats = slices.Compact(common.Formats)
	if len(common.Formats) > 0 && common.Formats[0] == layout.OwnFormat {
		common.Formats = nil
	}
	return all, common
}

// serves reports whether the version counts on nothing but what holds.
func (v version) serves(images Images) bool {
	for name, bound := range images {
		if !slices.Equal(v.images[name].Formats, bound.Formats) {
			return false
		}
		for i, word := range v.images[name].Words {
			if actual, isKnown := bound.Words[i]; !isKnown || actual != word {
				return false
			}
		}
	}
	return true
}

// version returns the program that is to run so many workgroups.
func (p *specialized) version(images Images, groups int64) (Program, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.load == nil {
		return nil, ErrClosed
	}
	p.groups = min(p.groups+groups, stopgapGroups)
	for _, v := range p.versions {
		isRetired := v.isStopgap && p.groups == stopgapGroups
		if !isRetired && v.serves(images) {
			return v.Program, nil
		}
	}
	program, err := p.load(images)
	if err == nil {
		p.versions = append(p.versions, version{Program: program, images: images})
	}
	return program, err
}

func (p *specialized) Close() (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, v := range p.versions {
		err = errors.Join(err, v.Close())
	}
	p.load, p.versions = nil, nil
	return err
}
