package marc

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// marcEditParser reads the text form of MarcEdit and MARCMaker: a line for each
// field, such as "=245  10$aEmma".
type marcEditParser struct {
	in      *input
	charset *charset
	draft   draft

	line    []byte // read but not yet used
	place   Place  // of that line
	field   []byte
	literal []byte
}

func (p *marcEditParser) next() (Entry, error) {
	p.draft.reset()
	var start Place
	for afterBlank := false; ; p.line = nil {
		if err := p.readLine(); errors.Is(err, io.EOF) && !p.draft.isEmpty() {
			break
		} else if err != nil {
			return Entry{}, err
		}
		if p.draft.isEmpty() {
			start = p.place
		} else if isLeaderLine(p.line) || afterBlank && bytes.HasPrefix(p.line, []byte("=001")) && p.hasControlNumber() {
			break
		}
		if p.place.Offset-start.Offset > maxRecordSize {
			return Entry{}, errTooLarge
		}
		blank := len(bytes.TrimSpace(p.line)) == 0
		if !blank {
			p.take(p.line, afterBlank)
		}
		afterBlank = blank
	}
	return p.draft.finish(start, p.decoder())
}

func (p *marcEditParser) readLine() error {
	if p.line != nil {
		return nil
	}
	p.place = p.in.place()
	line, err := p.in.readThrough(p.in.newline)
	if len(line) == 0 || err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	// Files that were pasted together keep their byte order marks and end-of-file marks.
	p.line = bytes.TrimPrefix(bytes.TrimRight(line, "\r\n\x1a"), []byte(byteOrderMark))
	if p.line == nil {
		p.line = line[:0]
	}
	return nil
}

func isLeaderLine(line []byte) bool {
	return bytes.HasPrefix(line, []byte("=LDR")) || bytes.HasPrefix(line, []byte("=000 "))
}

func (p *marcEditParser) hasControlNumber() bool {
	return slices.ContainsFunc(p.draft.fields, func(f draftField) bool { return string(f.tag[:]) == "001" })
}

func (p *marcEditParser) take(line []byte, afterBlank bool) {
	if line[0] != '=' {
		if afterBlank || len(p.draft.fields) == 0 {
			p.draft.reject("line %d does not begin with = and a tag", p.place.Line)
		}
		// A long field may be wrapped.
		if line[0] != ' ' && line[0] != '$' && !bytes.HasSuffix(p.draft.raw, []byte(" ")) {
			p.draft.raw = append(p.draft.raw, ' ')
		}
		p.draft.raw = appendReplacing(p.draft.raw, line, '$', delimiter)
		return
	}
	line = normaliseTagGap(line)
	if len(line) < 1+tagLength || len(line) > 1+tagLength && line[1+tagLength] != ' ' {
		p.draft.reject("line %d does not begin with = and a tag", p.place.Line)
		return
	}
	tag, content := line[1:1+tagLength], line[1+tagLength:]
	content = bytes.TrimPrefix(bytes.TrimPrefix(content, []byte(" ")), []byte(" "))
	switch first := bytes.IndexByte(content, '$'); {
	case isLeaderLine(line):
		p.draft.leader = appendReplacing(p.draft.leader, bytes.TrimRight(content, " \t"), '\\', ' ')
	case isControlTag(tag) && first != 2:
		p.draft.openControl(tag)
		p.draft.raw = appendReplacing(p.draft.raw, content, '\\', ' ')
	default:
		split := min(len(content), 2)
		if first >= 0 {
			split = min(first, 2)
		}
		p.field = appendReplacing(appendReplacing(p.field[:0], content[:split], '\\', ' '), content[split:], '$', delimiter)
		p.draft.add(tag, p.field)
	}
}

// normaliseTagGap repairs the gap after a tag, in which mail and web pages put no-break spaces.
func normaliseTagGap(line []byte) []byte {
	for _, at := range []int{1 + tagLength, 2 + tagLength} {
		if rest, found := bytes.CutPrefix(line[min(at, len(line)):], []byte("\u00a0")); found {
			line = slices.Concat(line[:at], []byte(" "), rest)
		}
	}
	return line
}

func appendReplacing(dst, src []byte, old, replacement byte) []byte {
	for _, c := range src {
		if c == old {
			c = replacement
		}
		dst = append(dst, c)
	}
	return dst
}

// decoder decodes the file's own encoding first, and then the mnemonics.
func (p *marcEditParser) decoder() decoder {
	literal := p.charset.choose(&p.draft)
	if bytes.IndexByte(p.draft.raw, '{') < 0 {
		return literal
	}
	var text []byte
	asMARC8 := p.charset.decoder(&p.draft, Encoding{kind: marc8Encoding})
	return func(dst, src []byte, firstInField bool) []byte {
		if literal != nil {
			p.literal = literal(p.literal[:0], src, firstInField)
			src = p.literal
		}
		text = appendExpanded(text[:0], src)
		return asMARC8(dst, text, firstInField)
	}
}
