package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	// spacing removes the marks that only ever group thousands, and replaces the Unicode minus sign.
	spacing = strings.NewReplacer(" ", "_", "\u00a0", "_", "\u202f", "_", "\u2009", "_", "'", "_", "’", "_", "−", "-")

	pointDecimal    = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}([,_]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})?(\.\d*)?([Ee][-+]?\d+)?$`)
	commaDecimal    = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}([._]\d{3})+)?(,\d*)?([Ee][-+]?\d+)?$`)
	ambiguousNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

	fromPointDecimal = strings.NewReplacer(",", "", "_", "")
	fromCommaDecimal = strings.NewReplacer(".", "", "_", "", ",", ".")
)

// Number reads a number with either decimal mark, its thousands grouped or
// not. 1,234 and 1.234 are read as in English, except in a file separated by
// semicolons, whose author may have meant either.
func (r *Reader) Number(cell string) (float64, error) {
	if r.text != nil && r.text.separator == ';' && ambiguousNumber.MatchString(cell) {
		return 0, fmt.Errorf("%s could be thousands or a decimal: write it without a thousands separator, or with other than three decimals", quote(cell))
	}
	return number(cell)
}

func number(cell string) (float64, error) {
	s := spacing.Replace(cell)
	switch {
	case pointDecimal.MatchString(s):
		s = fromPointDecimal.Replace(s)
	case commaDecimal.MatchString(s):
		s = fromCommaDecimal.Replace(s)
	default:
		s = ""
	}
	n, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is not a number", quote(cell))
	}
	return n, nil
}

// maxCount is far above any real count and well inside a float's whole numbers.
const maxCount = 1e15

// Count reads a whole number of things, so 1,234 and 1.234 are both thousands.
func Count(cell string) (int64, error) {
	if n, err := strconv.ParseInt(cell, 10, 64); err == nil && n >= 0 && n <= maxCount {
		return n, nil
	}
	s := cell
	if ambiguousNumber.MatchString(s) {
		s = strings.ReplaceAll(s, ".", ",")
	}
	n, err := number(s)
	if err != nil || n < 0 || n > maxCount || n != float64(int64(n)) {
		return 0, fmt.Errorf("%s is not a count: a whole number, zero or more", quote(cell))
	}
	return int64(n), nil
}
