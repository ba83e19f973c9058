package bind

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// CounterSuffix makes the name of a structured buffer the path of its counter.
const CounterSuffix = ".counter"

// A place is what a path names.
type place struct {
	set      *Set
	global   *ir.Global
	resource *engine.Resource  // the global's own, or a member of its array
	member   **engine.Resource // where the array holds it, if it is a member
	typ      *ir.Type          // nil for a sampler
	pointee  *ir.Type          // the elements that the addresses in it lead to, if that is known
	offset   int               // of the part, in the resource's bytes
	whole    bool              // it is all of the resource, and no part
	counter  bool              // it is the counter of a structured buffer
}

func (p place) bytes() []byte {
	if p.counter {
		return binary.LittleEndian.AppendUint32(nil, p.resource.Counter)
	}
	return p.resource.Data[p.offset:]
}

// owner returns the global that a path starts in, and the rest of the path.
func (s *Set) owner(path string) (owner *ir.Global, rest string, err error) {
	longest := 0
	try := func(g *ir.Global, name, prefix string) {
		tail, ok := strings.CutPrefix(path, name)
		isWholeName := tail == "" || tail[0] == '.' || tail[0] == '['
		if ok && isWholeName && len(name) > longest {
			owner, rest, longest = g, prefix+tail, len(name)
		}
	}
	for _, g := range s.globals {
		try(g, g.Name, "")
	}
	for _, g := range s.globals {
		if g.Flags&ir.OpenBlock != 0 {
			for _, f := range contents(g).Fields {
				try(g, f.Name, "."+f.Name)
			}
		}
	}
	for _, g := range s.globals {
		if strings.Contains(g.Name, inherited) {
			try(g, withoutBases(g.Name), "")
		}
	}
	if owner == nil {
		choices := diag.Choices(path, s.Names())
		return nil, "", fmt.Errorf("the shader has no resource or uniform named %q%s", path, choices)
	}
	return owner, rest, nil
}

// inherited is in the name of a resource that a struct has from its base. The source leaves it out, so a path may too.
const inherited = ".base."

func withoutBases(name string) string {
	for strings.Contains(name, inherited) {
		name = strings.Replace(name, inherited, ".", 1)
	}
	return name
}

// maxMembers bounds an array of resources whose length the source leaves open.
const maxMembers = 1 << 16

// find follows a path, and binds an empty resource on the way if there is none.
func (s *Set) find(path string) (p place, err error) {
	g, rest, err := s.owner(path)
	if err != nil {
		return p, err
	}
	if s.Resources[g.HostName()] == nil {
		s.Resources[g.HostName()] = &engine.Resource{}
	}
	p = place{set: s, global: g, resource: s.Resources[g.HostName()], typ: contents(g)}
	p.pointee = s.module.PointeeOf(nil, g.Name)
	if g.Type().Kind == ir.Array && strings.HasPrefix(rest, "[") {
		member := 0
		for t := slotsOf(g); t.Kind == ir.Array; t = t.Elem {
			var i int
			if t.Len == ir.Unsized {
				i, rest, err = cutIndex(rest, maxMembers)
			} else {
				i, rest, err = cutIndex(rest, t.Len)
			}
			member = member*t.NumParts() + i
			if err != nil {
				return p, err
			}
		}
		for len(p.resource.Elements) <= member {
			p.resource.Elements = append(p.resource.Elements, &engine.Resource{})
		}
		p.member = &p.resource.Elements[member]
		p.resource = *p.member
	}
	if hasCounterAt(g, rest) {
		p.typ, p.counter = packedNumbers(ir.U32).Elem, true
		return p, nil
	}
	if hasSamplerAt(g, rest) {
		p.typ, rest = nil, ""
	}
	p.whole = rest == ""
	if p.whole {
		return p, nil
	}
	return p, p.descend(rest)
}

func (p *place) descend(path string) (err error) {
	if p.typ == nil {
		return errors.New("a sampler has no parts")
	}
	if short := leastSize(p.typ) - len(p.resource.Data); short > 0 {
		p.resource.Data = append(p.resource.Data, make([]byte, short)...)
		p.markUnset(short)
	}
	return p.follow(path, func(t *ir.Type) int { return numParts(t, p.bytes()) })
}

// follow moves the place to a part. Length bounds the index of an array.
func (p *place) follow(path string, length func(*ir.Type) int) (err error) {
	for path != "" && err == nil {
		var i int
		if name, ok := strings.CutPrefix(path, "."); ok {
			end := strings.IndexAny(name+".", ".[")
			name, path = name[:end], name[end:]
			i = strings.Index("xyzw"[:p.typ.Lanes()], name)
			if p.typ.Kind != ir.Vector || i < 0 || len(name) != 1 {
				i, err = fieldNamed(p.typ, name)
			}
		} else if p.typ.HasElems() {
			i, path, err = cutIndex(path, length(p.typ))
		} else {
			err = fmt.Errorf("%s has no elements", TypeName(p.typ))
		}
		if err == nil {
			p.pointee = p.set.pointeeOf(p.typ, i, p.pointee)
			p.offset, p.typ = p.offset+p.typ.Offset(i), p.typ.Part(i)
		}
	}
	return err
}

func cutIndex(path string, length int) (i int, rest string, err error) {
	digits, rest, closed := strings.Cut(strings.TrimPrefix(path, "["), "]")
	i, err = strconv.Atoi(digits)
	isInRange := i >= 0 && i < length
	if err != nil || !closed || !isInRange {
		return 0, "", fmt.Errorf("expected an index below %d, in brackets, at %q", length, path)
	}
	return i, rest, nil
}
