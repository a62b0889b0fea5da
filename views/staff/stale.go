package staff

import (
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"
)

// baseField holds a digest of each field's stored value at the time when the form was opened.
const baseField = "_base"

// maxQuoted is the length of the longest value that a message quotes.
const maxQuoted = 200

// EditForm makes a form that shows stored values and remembers them, so that it can
// tell when it is stale. Its template must call staleGuard.
func EditForm(stored url.Values) Form {
	form := NewForm(maps.Clone(stored))
	form.Values.Set(baseField, baseOf(stored))
	return form
}

func baseOf(stored url.Values) string {
	base := url.Values{baseField: {""}} // never empty, even if nothing is stored
	for name, values := range stored {
		if digest := digestOf(values); digest != "" {
			base.Set(name, digest)
		}
	}
	return base.Encode()
}

// digestOf ignores what a browser does to line ends, and space around a value. It is empty for an empty field.
func digestOf(values []string) string {
	text := strings.TrimSpace(formText(strings.Join(values, "\n")))
	if text == "" {
		return ""
	}
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:9])
}

// StaleFields lists the fields in which saving the form would undo a change made since it was opened.
// A form with no base, such as a script sends, was never opened and is never stale.
func (f Form) StaleFields(stored url.Values) (names []string) {
	if !f.HasBase() {
		return nil
	}
	base := f.base()
	all := maps.Clone(base)
	maps.Copy(all, stored)
	for name := range all {
		now := digestOf(stored[name])
		if name != baseField && now != base.Get(name) && now != digestOf(f.Values[name]) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// HasBase reports whether the form began as an EditForm.
func (f Form) HasBase() bool { return f.Get(baseField) != "" }

func (f Form) base() url.Values {
	base, _ := url.ParseQuery(f.Get(baseField)) // a damaged part makes its field stale
	return base
}

// Merge makes the form to send back when this one is stale. It has the other person's changes
// and this user's, who wins where both changed a field. Saving it again succeeds.
func (f Form) Merge(stored url.Values) Form {
	merged, base := NewForm(maps.Clone(f.Values)), f.base()
	for _, name := range f.StaleFields(stored) {
		if digestOf(f.Values[name]) == base.Get(name) {
			merged.Values[name] = stored[name]
			merged.Fail(name, "Someone else changed this. Their value is shown.")
		} else {
			merged.Fail(name, "Someone else "+changedTo(stored[name])+". Your value is shown, and will replace theirs.")
		}
	}
	merged.Values.Set(baseField, baseOf(stored))
	merged.Refuse("Someone else has changed this since you opened it, so nothing was saved. " +
		"The form now has their changes, which are marked, and yours. Look it over, then save again.")
	return merged
}

func changedTo(values []string) string {
	switch text := strings.Join(values, ", "); {
	case text == "":
		return "cleared this"
	case utf8.RuneCountInString(text) > maxQuoted:
		return "changed this too"
	default:
		return "changed this to “" + text + "”"
	}
}

// Refuse says, at the form's staleGuard, why a stale form was not saved.
func (f Form) Refuse(message string) { f.Errors[baseField] = message }

// Stale reports whether the form was refused for being stale.
func (f Form) Stale() bool { return f.Errors[baseField] != "" }
