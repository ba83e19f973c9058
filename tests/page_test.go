package tests

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// The page of -dump-html is driven in a browser, by a script that is added to its end.
func TestDumpPage(t *testing.T) {
	t.Parallel()
	chromium := tools.Need(t, "chromium")
	dir := unpack(t, "testdata/page.txtar")[0].dir
	for _, target := range []string{"spirv", "hlsl"} {
		succeed(t, dir, slirPath(t), "compile", "a.hlsl", "-target", target, "-o", "out", "-dump-html", "page.html")
		page := readText(t, filepath.Join(dir, "page.html"))
		if outside := regexp.MustCompile(`<[^>]*\b(src|href)=|url\(|@import`).FindString(page); outside != "" {
			t.Errorf("the page is not self-contained: %s", outside)
		}
		writeFile(t, dir, "page.html", page+"<script>"+readText(t, filepath.Join(dir, "drive.js"))+"</script>")
		// The sandbox cannot start as root, and the page is the test's own.
		dom := succeed(t, dir, chromium, "--headless", "--no-sandbox", "--disable-gpu",
			"--disable-background-networking",
			"--user-data-dir="+filepath.Join(dir, "profile"), "--dump-dom", "file://"+filepath.Join(dir, "page.html"))
		_, verdict, _ := strings.Cut(dom, `<output>`)
		verdict, _, _ = strings.Cut(verdict, "</output>")
		if verdict != "all hold" {
			t.Errorf("%s: the page's verdict is %q", target, verdict)
		}
	}
}
