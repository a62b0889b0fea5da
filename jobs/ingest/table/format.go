package table

import (
	"archive/zip"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// cellFormat is the part of a number's format that changes what it means.
type cellFormat struct {
	date   bool
	digits int // padded with zeros to this many, as barcodes are
}

type stylesXML struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func readFormats(file *zip.File) ([]cellFormat, error) {
	var styles stylesXML
	if err := readPart(file, &styles); err != nil {
		return nil, err
	}
	custom := map[int]cellFormat{}
	for _, format := range styles.Formats {
		custom[format.ID] = formatOf(format.Code)
	}
	formats := make([]cellFormat, len(styles.Styles))
	for i, style := range styles.Styles {
		format, ok := custom[style.Format]
		if id := style.Format; !ok {
			// The built-in date formats, Western and then East Asian.
			format.date = (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58)
		}
		formats[i] = format
	}
	return formats, nil
}

// formatLiteral is what a format code shows as it stands, or takes as a colour or locale.
var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func formatOf(code string) cellFormat {
	const longestPadding = 40
	if len(code) <= longestPadding && strings.Trim(code, "0") == "" {
		return cellFormat{digits: len(code)}
	}
	code = strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
	return cellFormat{date: strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm")}
}

// show writes a date in ISO form and a number in full. A number of more than
// fifteen digits has lost the rest, so it stays in the scientific notation
// that Identifier refuses.
func (f cellFormat) show(value string, epoch time.Time) string {
	const lastSerial = 2958465 // 31 December 9999
	n, err := strconv.ParseFloat(value, 64)
	switch {
	case err != nil:
		return value
	case f.date && n >= 1 && n <= lastSerial:
		t := fromSerial(n, epoch)
		return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
	case math.Abs(n) >= 1e15:
		return strconv.FormatFloat(n, 'E', -1, 64)
	case n >= 0 && n == math.Trunc(n):
		digits := strconv.FormatFloat(n, 'f', 0, 64)
		return strings.Repeat("0", max(0, f.digits-len(digits))) + digits
	}
	return strconv.FormatFloat(n, 'g', 15, 64)
}
