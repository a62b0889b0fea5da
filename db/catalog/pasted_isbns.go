package catalog

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"laurel/ranking/query"
)

// PastedISBN is an ISBN found in pasted text, or a part of the text that should have been one.
type PastedISBN struct {
	Line int    // from 1
	Text string // the ISBN without separators, or else the text that could not be read
	Long string // the 13-digit form; empty if it is no ISBN
}

var (
	isbnLabel = regexp.MustCompile(`(?i)isbn[- ]?1[03]\b`)
	// digitRun matches numbers that follow each other with only spaces and hyphens between them.
	digitRun  = regexp.MustCompile(`\d(?:[- ]{0,3}\d)*(?:[- ]?[Xx]\b)?`)
	lineBreak = regexp.MustCompile(`\r\n|[\r\n\v\x{2028}]`)
)

// FindISBNs finds each ISBN in text once, in order, whatever stands around it. It also gives the lines that have none.
func FindISBNs(text string) []PastedISBN {
	const shortestAttempt = 9 // digits; a shorter number is a year, a price or a page count
	var pasted []PastedISBN
	seen := map[string]bool{}
	for i, line := range lineBreak.Split(text, -1) {
		line = strings.TrimSpace(plainDigits(line))
		accounted := line == ""
		for _, run := range digitRun.FindAllString(isbnLabel.ReplaceAllString(line, "ISBN"), -1) {
			for numbers := strings.Fields(strings.ToUpper(strings.ReplaceAll(run, "-", ""))); len(numbers) > 0; {
				isbn, used := nextISBN(numbers)
				long, ok := query.ISBN13(isbn)
				if ok && !seen[long] || !ok && len(isbn) >= shortestAttempt {
					pasted = append(pasted, PastedISBN{Line: i + 1, Text: isbn, Long: long})
				}
				seen[long], accounted, numbers = true, accounted || len(isbn) >= shortestAttempt, numbers[used:]
			}
		}
		if !accounted {
			pasted = append(pasted, PastedISBN{Line: i + 1, Text: line})
		}
	}
	return pasted
}

// plainDigits undoes what word processors and web pages do to numbers: wide digits, other dashes and invisible marks.
func plainDigits(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Cf, r):
			return -1
		case unicode.Is(unicode.Pd, r) || r == '−':
			return '-'
		}
		return r
	}, norm.NFKC.String(text))
}

// nextISBN reads an ISBN from the first of some numbers, or else gives the first number. An ISBN that
// has spaces in it, or has lost its leading zeros in a spreadsheet, is recognised by its check digit.
func nextISBN(numbers []string) (isbn string, used int) {
	const short, long = 10, 13
	first := numbers[0]
	if len(first) == short || len(first) >= long {
		return first, 1
	}
	isbn, used = first, 1
	if padded := strings.Repeat("0", max(0, short-len(first))) + first; len(first) >= short-2 && ValidISBN(padded) {
		isbn = padded
	}
	joined := first
	for n := 1; n < len(numbers) && len(joined) < long; n++ {
		joined += numbers[n]
		if ValidISBN(joined) {
			isbn, used = joined, n+1
		}
	}
	return isbn, used
}

// ValidISBN reports whether text is an ISBN of either length, without separators and with the right check digit.
func ValidISBN(text string) bool {
	if _, ok := query.ISBN13(text); !ok {
		return false
	}
	sum := 0
	for i, digit := range text {
		value := min(int(digit-'0'), 10) // X stands for 10
		if len(text) == 13 {
			sum += value * (1 + 2*(i%2))
		} else {
			sum += value * (10 - i)
		}
	}
	return len(text) == 13 && sum%10 == 0 || len(text) == 10 && sum%11 == 0
}
