package preprocess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// directive obeys the directive that hash starts, and consumes its line.
func (p *preprocessor) directive(hash syntax.Token) {
	start := p.in.Offset
	name := p.in.Next()
	switch name.Text {
	case "\n", "":
	case "define":
		p.define(p.line())
	case "undef":
		if line := p.line(); p.macroName(line[0]) {
			delete(p.macros, line[0].Text)
			p.finish(line[1:])
		}
	case "if", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "else", "endif":
		p.conditional(name, start-1)
	case "include":
		p.include()
	case "pragma":
		p.pragma(p.keep(name.Text, p.line()))
	case "line":
		p.renumber(p.expandLine(p.line()))
	case "error":
		p.Diags.Errorf(hash.Pos, "#error %s", p.in.RestOfLine())
	case "warning":
		p.Diags.Warnf(hash.Pos, "user-warning", "#warning %s", p.in.RestOfLine())
	case "language", "lang":
		p.language(p.keep(name.Text, p.line()))
	case "version", "extension":
		// What the code uses decides what it needs of the device.
		line := p.keep(name.Text, p.line())
		if name.Text == "version" && line[0].Kind != syntax.Number {
			p.expected("a version of GLSL, such as 450", line[0])
		}
		p.out.GLSL = cmp.Or(p.out.GLSL, name.Pos)
	default:
		if line := p.line(); name.Kind == syntax.Number {
			p.renumber(slices.Insert(line, 0, name)) // the line marker of another preprocessor's output
		} else {
			const known = "define undef if ifdef ifndef elif else endif include pragma line error warning language"
			p.Diags.Errorf(name.Pos, "unknown directive %s%s", name, diag.Suggest(name.Text, strings.FieldsSeq(known)))
		}
	}
}

// expandLine expands the macros in a line, which keeps its end.
func (p *preprocessor) expandLine(line []syntax.Token) []syntax.Token {
	last := len(line) - 1
	return append(p.expandAll(line[:last]), line[last])
}

func (p *preprocessor) include() {
	// A path is no string: its backslashes escape nothing, and <a//b> holds no comment.
	before := p.in.Offset
	first := p.in.Next()
	p.in.Offset = before
	var line []syntax.Token
	if first.Kind == syntax.Lt {
		start := p.in.file.Offset(first.Pos)
		if n := strings.IndexAny(p.in.Text[start:], ">\n"); n > 0 && p.in.Text[start+n] == '>' {
			p.in.Offset = start + n + 1
			line = append(line, first, syntax.Token{Text: p.in.Text[start+1 : start+n]}, syntax.Token{Kind: syntax.Gt})
		}
	}
	name, angled, rest := p.header(append(line, p.expandLine(p.line())...))
	if rest == nil {
		p.out.Incomplete = true
		return
	}
	p.finish(rest)
	file, err := p.Include(name, angled, p.in.file)
	p.Trace.Link(first.Pos, file, true)
	switch {
	case err != nil:
		p.Diags.Errorf(first.Pos, "%v", err)
		p.out.Incomplete = true
	case p.once[file] || p.guards[file] != "" && p.lookup(p.guards[file]) != nil:
	case p.in.depth == maxIncludeDepth:
		p.stop(first.Pos, "includes nest more than %d deep%s", maxIncludeDepth, p.cycleHint(file))
	default:
		const leastCost = 256 // of finding a file, in bytes scanned
		p.included += len(file.Text) + leastCost
		if p.included > maxIncludedText {
			p.stop(first.Pos, "the included text exceeds %d MiB", maxIncludedText>>20)
		}
		p.enter(file)
		if p.Entered != nil {
			p.Entered(file.Name, p.in.depth)
		}
	}
}

func (p *preprocessor) cycleHint(file *diag.File) string {
	for in := p.in; in != nil; in = in.parent {
		if in.file == file {
			return ": " + file.Name + " includes itself, and needs #pragma once or a guard"
		}
	}
	return ""
}

// header reads "name" or <name>. It returns the rest of the line, or nil on an error.
func (p *preprocessor) header(line []syntax.Token) (name string, angled bool, rest []syntax.Token) {
	t := line[0]
	if t.Kind == syntax.String && t.Text[0] == '"' {
		return t.Text[1 : len(t.Text)-1], false, line[1:]
	}
	end := slices.IndexFunc(line, func(t syntax.Token) bool { return t.Kind == syntax.Gt })
	if t.Kind == syntax.Lt && end > 0 {
		return spell(line[1:end]), true, line[end+1:]
	}
	p.expected(`"file" or <file>`, t)
	return "", false, nil
}

// renumber obeys #line.
func (p *preprocessor) renumber(line []syntax.Token) {
	if p.Trace != nil {
		return
	}
	file := p.in.file
	if line[0].Kind == syntax.Newline || line[0].Text == "default" {
		file.SetLine(p.in.Offset, file.Name, strings.Count(file.Text[:p.in.Offset], "\n")+1)
		return
	}
	n, err := strconv.ParseUint(line[0].Text, 10, 31)
	if err != nil {
		p.expected("a line number", line[0])
		return
	}
	name := p.Diags.Files.Position(line[len(line)-1].Pos).File
	switch t := line[1]; t.Kind {
	case syntax.Newline:
	case syntax.Number:
		name = t.Text
	case syntax.String:
		name = strings.ReplaceAll(strings.Trim(t.Text, `"`), `\\`, `\`)
	default:
		p.expected("a file name in quotes", t)
		return
	}
	file.SetLine(p.in.Offset, name, int(n))
}

// language obeys "#language [slang] VERSION".
func (p *preprocessor) language(line []syntax.Token) {
	if line[0].Text == "glsl" {
		p.Diags.Errorf(line[0].Pos, "#language names a version of Slang, and cannot select GLSL")
		p.stopped, p.out.Incomplete = true, true
		return
	}
	if strings.EqualFold(line[0].Text, "slang") {
		line = line[1:]
	}
	version, ok := syntax.SlangVersion(line[0].Text)
	if !ok {
		p.expected("a version of Slang (legacy, 2025, 2026, 202c or latest)", line[0])
		return
	}
	p.out.Version = version
	p.finish(line[1:])
}
