package datafile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// PIZ numbers the 16-bit words that a block uses, takes a wavelet transform of each channel, and
// stores that in a Huffman code.
func (b exrBlock) expandPIZ(stored []byte) ([]byte, error) {
	r := bytes.NewBuffer(stored)
	used, err := readUsedWords(r)
	if err != nil {
		return nil, err
	}
	coded, err := readSized(r)
	if err != nil {
		return nil, err
	}
	words, err := decodeHuffman(coded, b.size()/2)
	if err != nil {
		return nil, err
	}
	join := joinWide
	if len(used) <= 1<<14 {
		join = joinNarrow
	}
	var planes [][]uint16
	for _, c := range b.channels {
		halves := c.scalar.Size() / 2
		plane := words[:b.width*b.height*halves]
		for half := range halves {
			b.undoWavelet(plane[half:], halves, join)
		}
		planes, words = append(planes, plane), words[len(plane):]
	}
	var data []byte
	for y := range b.height {
		for _, plane := range planes {
			row := len(plane) / b.height
			for _, word := range plane[y*row:][:row] {
				data = binary.LittleEndian.AppendUint16(data, used[word])
			}
		}
	}
	return data, nil
}

// readUsedWords reads a span of a bitmap. Zero always counts as used.
func readUsedWords(r *bytes.Buffer) ([]uint16, error) {
	var span struct{ First, Last uint16 }
	if err := binary.Read(r, binary.LittleEndian, &span); err != nil {
		return nil, err
	}
	used := []uint16{0}
	for i, mask := range r.Next(max(int(span.Last)-int(span.First)+1, 0)) {
		for ; mask != 0; mask &= mask - 1 {
			if word := 8*(int(span.First)+i) + bits.TrailingZeros8(mask); word != 0 {
				used = append(used, uint16(word))
			}
		}
	}
	return used, nil
}

// joinNarrow gives two numbers of 14 bits, from their mean and their difference.
func joinNarrow(mean, difference uint16) (a, b uint16) {
	a = mean + difference&1 + uint16(int16(difference)>>1)
	return a, a - difference
}

// joinWide does so for 16 bits, where the arithmetic wraps.
func joinWide(mean, difference uint16) (a, b uint16) {
	b = mean - difference>>1
	return difference + b + 1<<15, b
}

// undoWavelet goes from the coarsest squares to the finest. A pixel is at every stride-th word.
func (b exrBlock) undoWavelet(words []uint16, stride int, join func(mean, difference uint16) (a, b uint16)) {
	pair := func(x, y, dx, dy int) {
		first, second := &words[(y*b.width+x)*stride], &words[((y+dy)*b.width+x+dx)*stride]
		*first, *second = join(*first, *second)
	}
	for side := 1 << (bits.Len(uint(min(b.width, b.height))) - 1); side >= 2; side /= 2 {
		half, right, bottom := side/2, b.width/side*side, b.height/side*side
		for y := 0; y < bottom; y += side {
			for x := 0; x < right; x += side {
				pair(x, y, 0, half)
				pair(x+half, y, 0, half)
				pair(x, y, half, 0)
				pair(x, y+half, half, 0)
			}
			if b.width&half != 0 { // half a square is left
				pair(right, y, 0, half)
			}
		}
		for x := 0; x < right && b.height&half != 0; x += side {
			pair(x, bottom, half, 0)
		}
	}
}

// A bitReader takes the highest bit of a byte first.
type bitReader struct {
	data []byte
	at   int
}

func (r *bitReader) read(n int) (x int) {
	for range n {
		x = x<<1 | int(r.data[r.at/8]>>(7-r.at%8)&1)
		r.at++
	}
	return x
}

const longestCode = 58

// A huffmanCode holds the symbols of each length, in the order of their codes.
type huffmanCode struct {
	symbols [longestCode + 1][]int
	first   [longestCode + 1]int // the code of the first of them
}

// readCode reads the length of each symbol's code. One that is too long stands for unused symbols.
func readCode(r *bitReader, least, most int) *huffmanCode {
	const longGap, shortestLongGap = 63, 6
	code := &huffmanCode{}
	for symbol := least; symbol <= most; symbol++ {
		switch length := r.read(6); {
		case length == longGap:
			symbol += r.read(8) + shortestLongGap - 1
		case length > longestCode:
			symbol += length - longestCode
		default:
			code.symbols[length] = append(code.symbols[length], symbol)
		}
	}
	for length := longestCode - 1; length > 0; length-- { // the longest codes are the lowest
		code.first[length] = (code.first[length+1] + len(code.symbols[length+1])) / 2
	}
	r.at = (r.at + 7) &^ 7
	return code
}

func (c *huffmanCode) next(r *bitReader) (symbol int, ok bool) {
	for length, x := 1, 0; length <= longestCode; length++ {
		x = x<<1 | r.read(1)
		if i := x - c.first[length]; i >= 0 && i < len(c.symbols[length]) {
			return c.symbols[length][i], true
		}
	}
	return 0, false
}

// decodeHuffman returns n words. The greatest symbol repeats the word before it.
func decodeHuffman(coded []byte, n int) ([]uint16, error) {
	var header struct{ Least, Most, TableSize, Bits, _ uint32 }
	size, err := binary.Decode(coded, binary.LittleEndian, &header)
	if err != nil || header.Most > 1<<16 {
		return nil, errDamagedEXR
	}
	r := &bitReader{data: coded[size:]}
	code, words := readCode(r, int(header.Least), int(header.Most)), make([]uint16, 0, n)
	for len(words) < n {
		symbol, ok := code.next(r)
		if !ok {
			return nil, errDamagedEXR
		} else if symbol != int(header.Most) {
			words = append(words, uint16(symbol))
			continue
		}
		for range r.read(8) {
			words = append(words, words[len(words)-1])
		}
	}
	return words, nil
}
