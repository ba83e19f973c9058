package description

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir/diag"
)

// An entry is something that the steps share. One of the fields after its name is set.
type entry struct {
	name    *bind.Literal
	value   *bind.Literal // of a member of "resources"
	image   *image
	sampler *engine.Sampler
	scene   *scene
}

// shared is an entry in one run. A value gets its bytes from the first shader that declares it, since that
// knows its type, and is printed as the last such shader sees it.
type shared struct {
	*entry
	resource *engine.Resource // of all but a sampler; nil until it is first needed
	set      *bind.Set        // of the last shader that had the value, or the view of the image
	path     string           // its name there
	counted  *link            // the last that had a counter for it
	used     bool
	writable bool // by any step
}

// A link gives a shader something shared, under a path of its own.
type link struct {
	*shared
	set  *bind.Set
	path string
	at   *bind.Literal // what to blame
}

// unknown is the error for a name that the caller gave, and so has no place in the file.
func (c *chain) unknown(name string) error {
	return fmt.Errorf("%s has no resource named %q%s", c.name, name, diag.Choices(name, c.Shared()))
}

func (c *chain) named(name *bind.Literal) (*shared, error) {
	if r := c.byName[name.Text]; r != nil {
		return r, nil
	}
	return nil, name.Errorf("there is no resource named %q%s", name.Text, diag.Choices(name.Text, c.Shared()))
}

// imageNamed returns an image that a step itself reads or writes, and not its shaders.
func (c *chain) imageNamed(name *bind.Literal, writes bool) (*engine.Resource, error) {
	r, err := c.named(name)
	if err != nil {
		return nil, err
	} else if r.image == nil {
		return nil, name.Errorf(`%s is not among the "images"`, name.Text)
	}
	r.used, r.writable = true, r.writable || writes
	err = c.startImage(r)
	return r.resource, err
}

func (c *chain) startImage(r *shared) (err error) {
	if r.resource != nil {
		return nil
	}
	if text, ok := c.opts.Overrides[r.name.Text]; ok {
		r.resource, err = r.image.start(&bind.Literal{Kind: bind.String, Text: text}, c.opts.readFile)
	} else {
		r.resource, err = r.image.start(r.image.data, c.read)
	}
	return located(cmp.Or(r.image.data, r.name), err)
}

// links returns what a shader gets: all that the step's "use" names, and then all that has a name of the shader's.
func (c *chain) links(s *step, set *bind.Set, wants func(key *bind.Literal) bool) (all []link, err error) {
	given, isFilled := map[string]bool{}, map[string]bool{} // paths, and the arrays that they are elements of
	for _, use := range s.uses {
		r, err := c.named(use)
		if err != nil {
			return nil, err
		}
		if wants(use.Key) {
			all = append(all, link{r, set, use.Key.Text, use.Key})
			given[use.Key.Text], isFilled[arrayOf(use.Key.Text)] = true, true
		}
	}
	for _, l := range slices.Clone(all) {
		for _, part := range []string{bind.CounterSuffix, bind.SamplerSuffix} { // it goes along with its resource
			r, path := c.byName[l.name.Text+part], l.path+part
			isFree := c.version > 1 && !given[path] && c.byName[path] == nil
			if r != nil && isFree && set.Declares(path) {
				all = append(all, link{r, set, path, l.at})
			}
		}
	}
	globals := set.Names()
	for _, r := range c.shared {
		name := r.name.Text
		isWhole := slices.Contains(globals, name)
		isInGivenArray := !isPart(name) && given[arrayOf(name)]
		isGiven := given[name] || isFilled[name] || isInGivenArray
		isKnown := isWhole || c.version > 1
		if set.Declares(name) && !isGiven && isKnown {
			all = append(all, link{r, set, name, cmp.Or(r.value, r.name)})
			given[name] = true
		}
	}
	slices.SortStableFunc(all, func(a, b link) int { return a.turn() - b.turn() })
	return all, nil
}

// turn orders the links of a shader.
func (l link) turn() int {
	switch {
	case isPart(l.path): // it needs the resource that it is a part of
		return 2
	case l.set.IsUntyped(l.path): // a link that knows the type should fill the buffer
		return 1
	}
	return 0
}

// arrayOf returns "maps" for "maps[2]", and "" for a path that is no element.
func arrayOf(path string) string {
	if array, _, isElement := strings.Cut(path, "["); isElement {
		return array
	}
	return ""
}

func isPart(path string) bool {
	return strings.HasSuffix(path, bind.CounterSuffix) || strings.HasSuffix(path, bind.SamplerSuffix)
}

// namesTwice reports whether a step gives one resource to two of a shader's.
func (c *chain) namesTwice(s *step, set *bind.Set) bool {
	links, _ := c.links(s, set, func(key *bind.Literal) bool { return set.Has(key.Text) })
	given := map[*shared]bool{}
	for _, l := range links {
		if given[l.shared] {
			return true
		}
		given[l.shared] = l.sampler == nil
	}
	return false
}

// share binds what one of a step's shaders gets.
func (c *chain) share(s *step, set *bind.Set, shaders []launch.Shader) error {
	links, err := c.links(s, set, func(key *bind.Literal) bool { return isFor(key, set, shaders) })
	if err != nil {
		return err
	}
	for _, l := range links {
		if err := c.attach(l); err != nil {
			return located(l.at, err)
		}
	}
	return nil
}

// shareAddresses lets &NAME name a shared resource, and keeps the addresses of earlier steps valid.
func (c *chain) shareAddresses(set *bind.Set) {
	if c.last != nil {
		set.InheritAddresses(c.last)
	}
	c.last = set
	set.OnAddress = func(name string) error {
		if r := c.byName[name]; r != nil && r.value != nil {
			return c.attach(link{shared: r, set: set, path: name})
		}
		return nil
	}
}

func (c *chain) attach(l link) error {
	l.used, l.writable = true, l.writable || l.set.IsWritable(l.path)
	switch {
	case l.image != nil:
		if err := c.startImage(l.shared); err != nil {
			return err
		}
		return l.set.PutImage(l.path, l.resource)
	case l.sampler != nil:
		return l.set.PutSampler(l.path, *l.sampler)
	case l.scene != nil:
		if err := c.startScene(l.shared); err != nil {
			return err
		}
		return l.set.Put(l.path, l.resource.Scene)
	case c.version > 1 && strings.HasSuffix(l.path, bind.CounterSuffix):
		return c.attachCounter(l)
	case l.resource == nil && l.set.IsUntyped(l.path) && c.version > 1:
		if err := c.fillAsDeclared(l.shared); err != nil {
			return err
		}
	}
	return c.attachValue(l)
}

func (c *chain) attachValue(l link) error {
	r, previous := l.shared, l.shared.set
	if previous == nil || !l.set.IsUntyped(l.path) {
		r.set, r.path = l.set, l.path
	}
	if l.set.Declares(l.path + bind.CounterSuffix) {
		r.counted = &l
	}
	if r.resource != nil {
		l.set.Inherit(previous, r.resource)
		return l.set.Put(l.path, r.resource)
	}
	r.resource = &engine.Resource{}
	if err := l.set.Put(l.path, r.resource); err != nil {
		return err
	}
	return c.fill(l)
}

func (c *chain) fill(l link) error {
	if text, ok := c.opts.Overrides[l.name.Text]; ok {
		return l.set.PutText(l.path, text, c.opts.readFile)
	}
	return located(l.value, l.set.PutLiteral(l.path, l.value, c.read))
}

// fillAsDeclared gives a buffer its bytes from the first shader that knows its type, if any does. A heap
// would take the 1 that is meant for a float as an integer.
func (c *chain) fillAsDeclared(r *shared) error {
	for _, s := range c.steps {
		for _, from := range s.sources {
			m, err := c.compile(s, from)
			if err != nil {
				return err
			}
			set := m.newSet()
			links, _ := c.links(s, set, func(key *bind.Literal) bool { return set.Has(key.Text) })
			knowsType := func(l link) bool { return l.shared == r && !set.IsUntyped(l.path) }
			if i := slices.IndexFunc(links, knowsType); i >= 0 {
				return c.attachValue(links[i])
			}
		}
	}
	return nil
}

// attachCounter starts a buffer's counter. The entry "queue.counter" is that of the shared buffer "queue",
// which keeps it from then on. Any other entry is a buffer of one word, which lends its value for the step.
func (c *chain) attachCounter(l link) error {
	r := l.shared
	if owner, ok := strings.CutSuffix(r.name.Text, bind.CounterSuffix); ok && c.byName[owner] != nil {
		isStarted := r.set != nil
		r.set, r.path, r.writable = l.set, l.path, true
		if isStarted {
			return nil
		}
		return c.fill(l)
	}
	var err error
	if r.resource == nil {
		r.resource = &engine.Resource{Data: make([]byte, binary.Size(uint32(0)))}
		err = c.fill(l)
	} else {
		err = l.set.Put(l.path, r.resource.Data)
	}
	r.set, r.path = l.set, l.path
	keep := func() {
		count, _ := l.set.Bytes(l.path)
		copy(r.resource.Data, count)
	}
	keep()
	c.after = append(c.after, keep)
	return err
}

func (c *chain) results() (launch.Results, error) {
	all := launch.Results{Locate: c.locate}
	for _, r := range c.shared {
		if !r.used {
			return launch.Results{}, r.name.Errorf("no step uses %s", r.name.Text)
		}
		if r.writable && r.sampler == nil && r.scene == nil {
			all.Written = append(all.Written, r.name.Text)
		}
	}
	return all, nil
}

// locate spells a path as the last shader that had its resource does.
func (c *chain) locate(path string) (*bind.Set, string, error) {
	if owner, ok := strings.CutSuffix(path, bind.CounterSuffix); ok && c.byName[owner] != nil {
		if l := c.byName[owner].counted; l != nil {
			return l.set, l.path + bind.CounterSuffix, nil
		}
	}
	name := path // it may itself hold dots and brackets
	for c.byName[name] == nil {
		end := strings.LastIndexAny(name, ".[")
		if end < 0 {
			return nil, "", c.unknown(path)
		}
		name = name[:end]
	}
	r := c.byName[name]
	if r.image != nil && r.set == nil {
		view, err := bind.ViewOf(name, r.resource)
		if err != nil {
			return nil, "", err
		}
		r.set, r.path = view, name
	}
	if r.set == nil {
		return nil, "", errors.New(name + " holds no data")
	}
	return r.set, r.path + path[len(name):], nil
}
