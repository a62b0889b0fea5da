package query

import (
	"regexp"
	"strings"
)

var (
	// oclcNumber matches an OCLC number, which records pad with zeros and give one of three prefixes.
	oclcNumber = regexp.MustCompile(`^(ocm|ocn|on|ocolc)?0*(\d{1,10})$`)
	// lccn matches a Library of Congress control number as it is printed: a prefix, a year, and a serial number without its zeros.
	lccn = regexp.MustCompile(`^([a-z]{0,3})(\d\d|20\d\d)-(\d{1,6})$`)
	// storedLCCN matches one as it is stored, with its prefix run on.
	storedLCCN = regexp.MustCompile(`^[a-z]{1,3}(\d{8}|\d{10})$`)
	// numberLabel matches the name of a kind of number, typed before it.
	numberLabel = regexp.MustCompile(`(?i)\b(?:oclc|lccn)(?: n(?:o\.?|umber))?[:# ]+([a-z]{0,3}\d[\d-]{2,})`)
)

// standardNumberForms lists how records may have the OCLC number or LCCN that a node could be.
func standardNumberForms(node Node) []string {
	const shortestKeyword = 5 // a shorter number among keywords is a year or a count
	text := strings.Join(node.Words, "-")
	if node.Class != Identifier && (node.Class != Keyword || len(text) < shortestKeyword) || !strings.ContainsAny(text, "0123456789") {
		return nil
	}
	if m := lccn.FindStringSubmatch(text); m != nil {
		number := m[2] + zeroPadded(m[3], 6)
		return []string{number, m[1] + number}
	}
	if m := oclcNumber.FindStringSubmatch(text); m != nil {
		return []string{m[2], zeroPadded(m[2], 8), "ocm" + m[2], "ocm" + zeroPadded(m[2], 8), "ocn" + zeroPadded(m[2], 9), "on" + m[2]}
	}
	if m := storedLCCN.FindStringSubmatch(text); m != nil {
		return m[1:]
	}
	return nil
}

func zeroPadded(digits string, width int) string {
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}
