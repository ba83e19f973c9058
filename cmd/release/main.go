// Release builds an archive of the slir command for each platform, and their checksums.
//
//	go run ./cmd/release [-version VERSION] [-o DIR] [OS/ARCH]...
//
// Run it from the root of the module. The same tree and Go version give the same bytes.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// stamp is the time of every file, so that archives are reproducible.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the `version` in names and in \"slir version\" (default: from git describe)")
	dir := flag.String("o", "dist", "the `folder` to write to")
	flag.Parse()
	if flag.NArg() > 0 {
		platforms = flag.Args()
	}
	if *version == "" {
		described, err := exec.Command("git", "describe", "--tags", "--always", "--dirty").Output()
		if err != nil {
			log.Fatalf("git describe: %v; give -version", err)
		}
		*version = strings.TrimSpace(string(described))
	}
	if err := release(*version, *dir); err != nil {
		log.Fatal(err)
	}
}

func release(version, dir string) error {
	manual, err := readManual()
	err = errors.Join(err, os.MkdirAll(dir, 0o777))
	if err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		goos, arch, _ := strings.Cut(platform, "/")
		program, err := build(version, goos, arch)
		if err != nil {
			return err
		}
		root := fmt.Sprintf("slir-%s-%s-%s", version, goos, arch)
		name, pack := root+".tar.gz", packTar
		if goos == "windows" {
			name, pack = root+".zip", packZip
		}
		archive, err := pack(root, append([]file{program}, manual...))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), archive, 0o666)
		}
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(dir, name))
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o666)
}

func readManual() (files []file, err error) {
	for _, root := range []string{"README.md", "CONTRIBUTING.md", "docs"} {
		err = errors.Join(err, filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := os.ReadFile(name)
			files = append(files, file{filepath.ToSlash(name), 0o644, data})
			return err
		}))
	}
	return files, err
}

func build(version, goos, arch string) (file, error) {
	program := file{name: "slir", mode: 0o755}
	if goos == "windows" {
		program.name += ".exe"
	}
	dir, err := os.MkdirTemp("", "slir-release-")
	if err != nil {
		return program, err
	}
	defer os.RemoveAll(dir)
	out := filepath.Join(dir, program.name)
	linking := "-s -w -X github.com/slir-lang/slir/cmd/slir/cli.release=" + version
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", linking, "-o", out, "./cmd/slir")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+arch)
	if said, err := cmd.CombinedOutput(); err != nil {
		return program, fmt.Errorf("building for %s/%s: %w\n%s", goos, arch, err, said)
	}
	program.data, err = os.ReadFile(out)
	return program, err
}

func packTar(root string, files []file) ([]byte, error) {
	var out bytes.Buffer
	compressed := gzip.NewWriter(&out)
	w := tar.NewWriter(compressed)
	for _, f := range files {
		header := &tar.Header{Name: path.Join(root, f.name), Mode: int64(f.mode), Size: int64(len(f.data))}
		header.ModTime = stamp
		if err := w.WriteHeader(header); err != nil {
			return nil, err
		}
		w.Write(f.data) // Close reports a failure
	}
	err := errors.Join(w.Close(), compressed.Close())
	return out.Bytes(), err
}

func packZip(root string, files []file) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: path.Join(root, f.name), Method: zip.Deflate, Modified: stamp}
		header.SetMode(f.mode)
		member, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		member.Write(f.data) // Close reports a failure
	}
	err := w.Close()
	return out.Bytes(), err
}
