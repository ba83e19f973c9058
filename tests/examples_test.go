package tests

import (
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The picture in the docs is what its shader draws. Rays that graze an edge may go either way.
func TestRenderedExample(t *testing.T) {
	t.Parallel()
	succeed(t, "../docs", slirPath(t), "render", "examples/spheres.slang", "-golden", "images/spheres.png",
		"-tolerance", "2", "-max-different", "50", "-diff", filepath.Join(t.TempDir(), "diff.png"))
}

// Each example, drawn small, is its picture in the docs as seen from afar.
func TestDescribedExamples(t *testing.T) {
	t.Parallel()
	const mostDifference = 0.025
	for name, shrink := range map[string]int{"shadow": 4, "paths": 8} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("../docs/examples/knot")); err != nil {
			t.Fatal(err)
		}
		size := fmt.Sprintf("[%d, %d]", 640/shrink, 320/shrink)
		smaller := strings.NewReplacer("[640, 320]", size, `"paths": 256`, `"paths": 16`)
		writeFile(t, dir, "small.json", smaller.Replace(readText(t, filepath.Join(dir, name+".json"))))
		succeed(t, dir, slirPath(t), "run", "small.json", "-engine", "interp")
		small, large := readPNG(t, filepath.Join(dir, name+".png")), readPNG(t, "../docs/images/"+name+".png")
		sum, n := 0.0, 0
		for y := range small.Bounds().Dy() {
			for x := range small.Bounds().Dx() {
				got, want := meanColor(small, x, y, 1), meanColor(large, x*shrink, y*shrink, shrink)
				for c := range got {
					sum, n = sum+math.Pow(got[c]-want[c], 2), n+1
				}
			}
		}
		if difference := math.Sqrt(sum / float64(n)); difference > mostDifference {
			t.Errorf("%s.json differs from its picture by %.3f of the range", name, difference)
		}
	}
}

func readPNG(t *testing.T, path string) image.Image {
	picture, err := png.Decode(strings.NewReader(readText(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func meanColor(picture image.Image, left, top, side int) (mean [3]float64) {
	for i := range side * side {
		r, g, b, _ := picture.At(left+i%side, top+i/side).RGBA()
		for c, level := range []uint32{r, g, b} {
			mean[c] += float64(level) / math.MaxUint16 / float64(side*side)
		}
	}
	return mean
}
