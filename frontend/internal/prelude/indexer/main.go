// Indexer writes index.go for the prelude in the current directory.
package main

import (
	"log"
	"os"
)

func main() {
	index, err := generate(os.DirFS("."))
	if err == nil {
		err = os.WriteFile("index.go", index, 0o666)
	}
	if err != nil {
		log.Fatal(err)
	}
}
