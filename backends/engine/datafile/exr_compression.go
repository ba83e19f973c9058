package datafile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// exrCompressions lists OpenEXR's methods by their numbers.
var exrCompressions = [...]struct {
	rows   int // in a chunk
	expand func(b exrBlock, stored []byte) ([]byte, error)
}{
	{rows: 1, expand: func(exrBlock, []byte) ([]byte, error) { return nil, errDamagedEXR }}, // none
	{rows: 1, expand: exrBlock.expandRuns},
	{rows: 1, expand: exrBlock.expandZIP},
	{rows: 16, expand: exrBlock.expandZIP},
	{rows: 32, expand: exrBlock.expandPIZ},
	{rows: 16, expand: exrBlock.expandPXR24},
}

// expand returns the block's bytes. One that would not have shrunk is stored as it is.
func (b exrBlock) expand(compression uint8, stored []byte) ([]byte, error) {
	const mostGain = 1 << 16
	if len(stored) == b.size() {
		return stored, nil
	} else if b.size()/mostGain > len(stored) {
		return nil, errDamagedEXR
	}
	if err := engine.CheckRoom("the picture", 3*int64(b.size())); err != nil {
		return nil, err
	}
	return exrCompressions[compression].expand(b, stored)
}

func (b exrBlock) expandRuns(stored []byte) ([]byte, error) {
	var steps []byte
	for len(stored) > 0 && len(steps) < b.size() {
		if n := int(int8(stored[0])); n < 0 {
			steps, stored = append(steps, stored[1:1-n]...), stored[1-n:]
		} else {
			steps, stored = append(steps, bytes.Repeat(stored[1:2], n+1)...), stored[2:]
		}
	}
	if len(steps) != b.size() {
		return nil, errDamagedEXR
	}
	return fromSteps(steps), nil
}

func (b exrBlock) expandZIP(stored []byte) ([]byte, error) {
	steps, err := inflate(stored, b.size())
	return fromSteps(steps), err
}

func inflate(stored []byte, size int) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(size)+1)) // to the end, where the checksum is
	if err == nil && len(data) != size {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

// fromSteps undoes what makes bytes compress well: the even ones come before the odd ones, and each is
// stored as its step from the one before.
func fromSteps(steps []byte) []byte {
	data, evens, sum := make([]byte, len(steps)), (len(steps)+1)/2, byte(128)
	for i, step := range steps {
		sum += step - 128
		data[i%evens*2+i/evens] = sum
	}
	return data
}

// expandPXR24 reads rows whose numbers are steps too, with their highest bytes first. Floats lack their lowest.
func (b exrBlock) expandPXR24(stored []byte) ([]byte, error) {
	kept := func(s ir.Scalar) int { return s.Size() - int(ir.FromBool(s == ir.F32)) }
	size := 0
	for _, c := range b.channels {
		size += kept(c.scalar) * b.width * b.height
	}
	planes, err := inflate(stored, size)
	if err != nil {
		return nil, err
	}
	var data []byte
	for range b.height {
		for _, c := range b.channels {
			number := uint32(0)
			for x := range b.width {
				for plane := range kept(c.scalar) {
					number += uint32(planes[plane*b.width+x]) << (c.scalar.Width() - 8 - 8*plane)
				}
				data = binary.LittleEndian.AppendUint32(data, number)[:len(data)+c.scalar.Size()]
			}
			planes = planes[kept(c.scalar)*b.width:]
		}
	}
	return data, nil
}
