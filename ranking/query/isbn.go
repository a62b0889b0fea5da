package query

import (
	"regexp"
	"strconv"
)

var isbnForm = regexp.MustCompile(`^(?:97[89]\d{10}|\d{9}[\dXx])$`)

// ISBN13 is the long form of an ISBN written without hyphens. It reports false for anything else.
// The short form's check digit is not tested, since books are printed with wrong ones.
func ISBN13(isbn string) (string, bool) {
	if (len(isbn) != 10 && len(isbn) != 13) || !isbnForm.MatchString(isbn) {
		return "", false
	}
	if len(isbn) == 13 {
		return isbn, true
	}
	long, sum := "978"+isbn[:9], 0
	for i, digit := range long {
		sum += int(digit-'0') * (1 + 2*(i%2))
	}
	return long + strconv.Itoa((10-sum%10)%10), true
}
