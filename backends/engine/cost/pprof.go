package cost

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"maps"
	"slices"
)

// The format is written here, since the package github.com/google/pprof/profile compiles regular expressions at
// the start of a program: 0.2 ms, in a compile of 4. The tests read it with that package.

// The fields of the messages in pprof's profile.proto.
const (
	profileSampleType, profileSample, profileMapping, profileLocation = 1, 2, 3, 4
	profileFunction, profileString, profileDefaultType                = 5, 6, 14

	typeName, typeUnit                          = 1, 2
	sampleLocation, sampleValue                 = 1, 2
	mappingID, mappingFile, mappingHasFunctions = 1, 5, 7
	locationID, locationMapping, locationLine   = 1, 2, 4
	lineFunction, lineNumber                    = 1, 2
	functionID, functionName, functionFile      = 1, 2, 4
)

// A message is a protocol buffer that is being written.
type message []byte

func (m message) number(field int, n int64) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3)), uint64(n))
}

func (m message) bytes(field int, data []byte) message {
	const lengthDelimited = 2
	m = binary.AppendUvarint(m, uint64(field<<3|lengthDelimited))
	return append(binary.AppendUvarint(m, uint64(len(data))), data...)
}

// A pprofWriter adds each string, function and location to the profile when it is first named.
type pprofWriter struct {
	profile   message
	strings   map[string]int64
	functions map[[2]string]int64 // by name and file
	locations map[location]int64
}

// Pprof returns the profile as a file that "go tool pprof" reads. Its samples count operations, and idle lanes.
func (p *Profile) Pprof() []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	w := &pprofWriter{strings: map[string]int64{}, functions: map[[2]string]int64{}, locations: map[location]int64{}}
	w.text("") // the format wants that first
	for _, name := range []string{"operations", "idle"} {
		w.add(profileSampleType, message{}.number(typeName, w.text(name)).number(typeUnit, w.text("count")))
	}
	byDefault := w.text("operations")
	w.profile = w.profile.number(profileDefaultType, byDefault)
	// Without this, pprof would look for a binary to name the functions.
	w.add(profileMapping,
		message{}.number(mappingID, 1).number(mappingFile, w.text("shaders")).number(mappingHasFunctions, 1))
	for _, key := range slices.Sorted(maps.Keys(p.samples)) {
		s, m := p.samples[key], message{}
		for _, at := range s.stack {
			m = m.number(sampleLocation, w.location(at))
		}
		w.add(profileSample, m.number(sampleValue, s.Operations).number(sampleValue, s.Idle))
	}
	var file bytes.Buffer
	packer := gzip.NewWriter(&file)
	packer.Write(w.profile)
	packer.Close()
	return file.Bytes()
}

func (w *pprofWriter) add(field int, data []byte) { w.profile = w.profile.bytes(field, data) }

func (w *pprofWriter) text(s string) int64 {
	if _, isKnown := w.strings[s]; !isKnown {
		w.strings[s] = int64(len(w.strings))
		w.add(profileString, []byte(s))
	}
	return w.strings[s]
}

func (w *pprofWriter) location(at location) int64 {
	if w.locations[at] == 0 {
		w.locations[at] = int64(len(w.locations) + 1)
		line := message{}.number(lineFunction, w.function(at.function, at.File)).number(lineNumber, int64(at.Number))
		w.add(profileLocation,
			message{}.number(locationID, w.locations[at]).number(locationMapping, 1).bytes(locationLine, line))
	}
	return w.locations[at]
}

func (w *pprofWriter) function(name, file string) int64 {
	key := [2]string{name, file}
	if w.functions[key] == 0 {
		w.functions[key] = int64(len(w.functions) + 1)
		m := message{}.number(functionID, w.functions[key])
		w.add(profileFunction, m.number(functionName, w.text(name)).number(functionFile, w.text(file)))
	}
	return w.functions[key]
}
