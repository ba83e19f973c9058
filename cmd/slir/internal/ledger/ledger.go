// Package ledger remembers what each output of a build was made from, so that the next build can skip it.
//
// Each folder of outputs has a file of records. A record is one hash of the job, of all the places where it
// looked for a source, and of what it wrote. So a job runs again if a header changes or one appears that
// hides another, and not if a file is only touched. A record that is lost or damaged only costs time.
package ledger

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// FileName is that of the records in each folder.
const FileName = ".slir-build"

// A Digest is a hash.
type Digest = [sha256.Size]byte

// A Ledger is safe for concurrent use.
type Ledger struct {
	source func(path string) Digest

	mu      sync.Mutex
	folders map[string]*folder
}

// A folder holds records by the name of a job's first output. Jobs share their lists of inputs.
type folder struct {
	Inputs  [][]string
	Records map[string]record

	places  map[string]int // of each of Inputs, joined
	changed bool
}

type record struct {
	Inputs  int
	Outputs []string // besides the first
	Digest  []byte
}

// New returns a ledger that learns what the source at a path holds from a function.
func New(source func(path string) Digest) *Ledger {
	return &Ledger{source: source, folders: map[string]*folder{}}
}

// folder needs the lock.
func (l *Ledger) folder(dir string) *folder {
	f := l.folders[dir]
	if f != nil {
		return f
	}
	f = &folder{}
	data, err := os.ReadFile(filepath.Join(dir, FileName))
	if err != nil || json.Unmarshal(data, f) != nil || f.Records == nil {
		f = &folder{Records: map[string]record{}}
	}
	f.places = map[string]int{}
	for i, inputs := range f.Inputs {
		f.places[strings.Join(inputs, "\x00")] = i
	}
	l.folders[dir] = f
	return f
}

// A Status says what is known of an output.
type Status uint8

// The statuses.
const (
	Unknown Status = iota // no build has made it
	Stale
	Fresh
)

// Status tells whether the job with this first output has to run. Job stands for all but its files.
// If it need not, inputs and outputs are its files.
func (l *Ledger) Status(output, job string) (s Status, inputs, outputs []string) {
	l.mu.Lock()
	f := l.folder(filepath.Dir(output))
	r, isKnown := f.Records[filepath.Base(output)]
	if isKnown && r.Inputs >= 0 && r.Inputs < len(f.Inputs) {
		inputs = f.Inputs[r.Inputs]
	}
	l.mu.Unlock()
	if !isKnown {
		return Unknown, nil, nil
	}
	outputs = append([]string{output}, r.Outputs...)
	contents := make([][]byte, len(outputs))
	for i, path := range outputs {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return Stale, nil, nil
		}
		contents[i], _ = os.ReadFile(path) // what cannot be read differs
	}
	if !slices.Equal(r.Digest, l.digest(job, inputs, contents)) {
		return Stale, nil, nil
	}
	return Fresh, inputs, outputs
}

func (l *Ledger) digest(job string, inputs []string, contents [][]byte) []byte {
	h := sha256.New()
	fmt.Fprintf(h, "%q %d %d", job, len(inputs), len(contents))
	for _, path := range inputs {
		digest := l.source(path)
		h.Write(digest[:])
	}
	for _, data := range contents {
		fmt.Fprintln(h, len(data))
		h.Write(data)
	}
	return h.Sum(nil)
}

// Record notes that a job has given outputs these contents.
func (l *Ledger) Record(job string, inputs, outputs []string, contents [][]byte) {
	r, key := record{Outputs: outputs[1:], Digest: l.digest(job, inputs, contents)}, strings.Join(inputs, "\x00")
	l.mu.Lock()
	defer l.mu.Unlock()
	f := l.folder(filepath.Dir(outputs[0]))
	place, isListed := f.places[key]
	if !isListed {
		place, f.Inputs = len(f.Inputs), append(f.Inputs, inputs)
		f.places[key] = place
	}
	r.Inputs = place
	f.Records[filepath.Base(outputs[0])], f.changed = r, true
}

// Changes calls write for each file of records that has changed. No other method may be running.
func (l *Ledger) Changes(write func(path string, data []byte)) {
	for dir, f := range l.folders {
		if f.changed {
			data, _ := json.Marshal(f.withoutUnused()) // it is only texts and numbers
			write(filepath.Join(dir, FileName), data)
		}
	}
}

func (f *folder) withoutUnused() *folder {
	kept, places := &folder{Records: map[string]record{}}, map[int]int{}
	for _, name := range slices.Sorted(maps.Keys(f.Records)) {
		r := f.Records[name]
		if r.Inputs < 0 || r.Inputs >= len(f.Inputs) {
			continue
		}
		if _, isKept := places[r.Inputs]; !isKept {
			places[r.Inputs], kept.Inputs = len(kept.Inputs), append(kept.Inputs, f.Inputs[r.Inputs])
		}
		r.Inputs = places[r.Inputs]
		kept.Records[name] = r
	}
	return kept
}
