// Package words is the message catalogue: all that the public pages say, in
// each language. A message's type fixes how many placeholders it takes.
package words

import (
	"strings"

	"golang.org/x/text/language"
)

// All lists the languages, the default first.
func All() []*Messages { return []*Messages{&english, &spanish, &french} }

// ByCode finds a language by its two-letter code.
func ByCode(code string) (*Messages, bool) {
	for _, messages := range All() {
		if messages.Code == code {
			return messages, true
		}
	}
	return nil, false
}

// Preferred picks the language that an Accept-Language header likes best, or else the default.
func Preferred(header string) *Messages {
	tags, _, _ := language.ParseAcceptLanguage(header) // a malformed header prefers nothing
	for _, tag := range tags {
		base, _ := tag.Base()
		if messages, ok := ByCode(base.String()); ok {
			return messages
		}
	}
	return All()[0]
}

// Text1 is a message with the placeholder {1}.
type Text1 string

// With fills in the message.
func (t Text1) With(first string) string { return fill(string(t), first) }

// Text2 is a message with the placeholders {1} and {2}.
type Text2 string

// With fills in the message.
func (t Text2) With(first, second string) string { return fill(string(t), first, second) }

// Text3 is a message with the placeholders {1} to {3}.
type Text3 string

// With fills in the message.
func (t Text3) With(first, second, third string) string { return fill(string(t), first, second, third) }

// Plural is a message that depends on a count, {n}. See Locale.Count.
type Plural struct{ One, Other string }

// Plural1 is a Plural that also has the placeholder {1}.
type Plural1 Plural

// With fills in all but the count.
func (p Plural1) With(first string) Plural { return Plural{fill(p.One, first), fill(p.Other, first)} }

// fill reads the message once, so a value that looks like a placeholder stays as it is.
func fill(message string, values ...string) string {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(message, "{")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		if len(rest) >= 2 && rest[1] == '}' && int(rest[0]-'1') < len(values) {
			out.WriteString(values[rest[0]-'1'])
			message = rest[2:]
		} else {
			out.WriteByte('{')
			message = rest
		}
	}
}
