package table

import (
	"bytes"
	"regexp"
)

const (
	// separators are in order of preference: the earlier are rarer inside values.
	separators  = "\t;,|^"
	sampleBytes = 128 << 10
	sampleRows  = 200
)

// sepLine is how a file tells Excel its separator.
var sepLine = regexp.MustCompile(`^(?i)"?sep=([\t -/:-@|^~])"?[,;\t]*(\r\n|\r|\n)`)

// detectSeparator takes the separator that the file declares, or else the one
// that cuts the most rows into the same number of cells.
func (t *textSource) detectSeparator() {
	if m := sepLine.FindSubmatch(t.buf.Bytes()); m != nil && m[1][0] != '"' && m[1][0] != ' ' {
		t.separator, t.declared, t.skipped = m[1][0], true, 1
		t.buf.Next(len(m[0]))
		return
	}
	t.separator = ','
	best := 0
	for _, separator := range []byte(separators) {
		if score := t.trial(separator).consistency(); score > best {
			t.separator, best = separator, score
		}
	}
}

// chooseSeparator changes the separator if the detected one does not work and
// another does: consistency alone is misled by a short or ragged file.
func (t *textSource) chooseSeparator(works func(trial *textSource) bool) {
	if t.declared {
		return
	}
	for _, separator := range append([]byte{t.separator}, separators...) {
		if works(t.trial(separator)) {
			t.separator = separator
			return
		}
	}
}

// trial reads the start of the file with another separator, consuming nothing.
func (t *textSource) trial(separator byte) *textSource {
	sample := t.buf.Bytes()
	return &textSource{buf: bytes.NewBuffer(sample[:min(len(sample), sampleBytes)]), separator: separator}
}

// consistency scores the commonest number of cells, other than one, by the rows
// that have it; of two equally consistent readings the wider is better.
func (t *textSource) consistency() int {
	rows := map[int]int{}
	best := 0
	s := &t.splitter
	for i := 0; i < sampleRows && t.buf.Len() > 0; i++ {
		ok := s.split(t.buf.Bytes(), t.separator, true)
		t.buf.Next(s.size)
		if width := len(s.ends); ok && width > 1 {
			rows[width]++
			best = max(best, rows[width]*(MaxColumns+2)+width)
		}
	}
	return best
}

func separatorName(separator byte) string {
	switch separator {
	case ',':
		return "a comma"
	case ';':
		return "a semicolon"
	case '\t':
		return "a tab"
	}
	return "“" + string(rune(separator)) + "”"
}
