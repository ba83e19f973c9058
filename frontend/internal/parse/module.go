package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// modulePath reads a.b.c as "a/b/c", or a path in quotes, and the ";" after it.
func (p *parser) modulePath() (path string) {
	if p.Tok.Kind == syntax.String {
		path = strings.Trim(p.Next().Text, `"`)
	} else {
		path = strings.Join(p.qualified(p.Expect(syntax.Word)), "/")
	}
	p.Semicolon()
	return path
}

func (p *parser) importDecl(d *declaration) {
	if t := p.Next(); d.place != inFile || p.loader == nil {
		p.Fail(t.Pos, "an import belongs at the top level of a file")
	}
	imp := &syntax.ImportDecl{DeclHead: d.DeclHead}
	imp.At = p.Tok.Pos
	imp.Name = p.modulePath()
	imp.File = p.loader.Import(imp.Name, imp.At)
	d.add(imp)
}

// moduleDecl reads module, implementing or __include.
func (p *parser) moduleDecl(d *declaration) {
	// After any error here, the module may lack some of its files.
	refuse := func(at diag.Pos, format string, args ...any) {
		p.Diags.Errorf(at, format, args...)
		p.Partial = true
	}
	keyword := p.Next()
	at, path := p.Tok.Pos, ""
	if keyword.Text != "module" || !p.Got(syntax.Semicolon) {
		path = p.modulePath()
	}
	switch {
	case keyword.Text == "__include" && p.loader != nil:
		if source, ok := p.loader.Include(path, at); ok {
			inner := p.newParser(source, d.outer, p.Diags)
			inner.included = true
			if first := inner.Tok.Text; first != "implementing" && first != "module" {
				refuse(at, `the included file must start with "implementing %s;"`, p.moduleName())
			}
			d.decls = append(d.decls, inner.wholeFile()...)
		}
	case keyword.Text == "module" && d.outer.parent != nil:
		refuse(keyword.Pos, "a module declaration belongs at the top level of a file")
	case keyword.Text == "module" && p.included:
		refuse(keyword.Pos, `a file that __include names starts with "implementing", not "module"`)
	case keyword.Text == "implementing" && !p.included:
		refuse(keyword.Pos, "this file is a part of the module %s: compile or import that module instead", path)
	case keyword.Text == "implementing":
		if moduleKey(path) != moduleKey(p.moduleName()) {
			refuse(at, "this file implements %s, but the module %s includes it", path, p.moduleName())
		}
	case p.file.Module != "":
		refuse(keyword.Pos, "this file already is the module %s", p.file.Module)
	case path == "":
		p.file.Module = p.moduleName()
	default:
		p.file.Module = path
	}
}

func (p *parser) moduleName() string {
	if p.file.Module != "" {
		return p.file.Module
	}
	return moduleKey(p.file.Name)
}

// moduleKey reduces the ways to name a module to one.
func moduleKey(path string) string {
	name := strings.TrimSuffix(path[strings.LastIndexAny(path, `/\`)+1:], ".slang")
	return strings.ReplaceAll(name, "-", "_")
}
