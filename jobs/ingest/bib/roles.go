package bib

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"unicode"

	"laurel/jobs/ingest/marc"
)

// role is the relator terms, or else the words for the relator codes.
func (d *describer) role(f marc.Field, termCode byte) string {
	var terms, coded []string
	for code, value := range f.Subfields() {
		switch code {
		case termCode:
			term := d.trim(tidy(value))
			terms = appendNew(terms, cmp.Or(abbreviatedRoles[strings.TrimSuffix(term, ".")], term))
		case '4':
			coded = appendNew(coded, relators[path.Base(strings.TrimSpace(value))]) // a code, or an address that ends in one
		}
	}
	if terms == nil {
		terms = coded
	}
	return strings.Join(terms, ", ")
}

var abbreviatedRoles = map[string]string{
	"ed": "editor", "joint ed": "editor", "comp": "compiler", "tr": "translator", "trans": "translator", "ill": "illustrator", "illus": "illustrator",
}

var relators = map[string]string{
	"act": "actor", "adp": "adapter", "arr": "arranger", "art": "artist", "aui": "writer of introduction", "aus": "screenwriter",
	"aut": "author", "cmp": "composer", "cnd": "conductor", "cng": "cinematographer", "com": "compiler", "cre": "creator",
	"ctb": "contributor", "ctg": "cartographer", "drt": "director", "edc": "editor", "edt": "editor", "fmd": "film director",
	"fmp": "film producer", "ill": "illustrator", "isb": "issuing body", "itr": "instrumentalist", "lbt": "librettist",
	"lyr": "lyricist", "nrt": "narrator", "pbl": "publisher", "pht": "photographer", "prf": "performer", "pro": "producer",
	"sng": "singer", "spn": "sponsor", "tld": "television director", "trl": "translator",
}

// roleWords are the words with which a title page gives a role. Those without one end the reach of an earlier word.
var roleWords = map[string]string{
	"edited": "editor", "editor": "editor", "editors": "editor", "ed": "editor", "eds": "editor", "herausgegeben": "editor", "hrsg": "editor",
	"compiled": "compiler", "translated": "translator", "translation": "translator", "translator": "translator", "traduit": "translator",
	"illustrated": "illustrator", "illustrations": "illustrator", "illustrator": "illustrator", "pictures": "illustrator",
	"directed": "director", "director": "director", "read": "narrator", "narrated": "narrator",
	"foreword": "", "preface": "", "introduction": "", "afterword": "", "notes": "", "produced": "", "screenplay": "", "written": "",
	"music": "", "photographs": "", "based": "", "starring": "", "contributions": "", "contributors": "", "series": "", "general": "",
}

// inferRoles gives people whom the cataloguer left without a role the one that the statement of responsibility gives them.
func (d *describer) inferRoles() {
	r := &d.Record
	if r.Responsibility == "" || len(r.Contributors) == 0 {
		return
	}
	var statements [][]string
	for statement := range strings.SplitSeq(r.Responsibility, ";") {
		statements = append(statements, strings.FieldsFunc(statement, isNotLetter))
	}
	for i, name := range r.Contributors {
		if name.Role != "" || name.Corporate || name.Related {
			continue
		}
		for n, words := range statements {
			at := findName(words, name.Heading)
			if at < 0 {
				continue
			}
			r.Contributors[i].Role = statedRole(words, at)
			if n == 0 && findName(words, r.Author.Heading) >= 0 && onlyNames(words) {
				r.Contributors[i].Role = "author"
			}
			break
		}
	}
}

func isNotLetter(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }

// findName is the position of a heading's surname where it follows the first initial or forename, or -1.
func findName(words []string, heading string) int {
	surname, forenames, _ := strings.Cut(heading, ", ")
	parts := strings.FieldsFunc(surname, isNotLetter)
	if len(parts) == 0 || forenames == "" {
		return -1
	}
	sameInitial := func(word string) bool { return word[0] == forenames[0] }
	for at, word := range words {
		if strings.EqualFold(word, parts[len(parts)-1]) && slices.ContainsFunc(words[max(0, at-len(parts)-2):at], sameInitial) {
			return at
		}
	}
	return -1
}

// statedRole finds the role of the name at a position: "edited by Ann Lee", or "Ann Lee, editor".
func statedRole(words []string, at int) string {
	role, open := "", false
	for _, word := range words[:at] {
		stated, known := roleWords[word]
		if !known && word == words[0] && len(word) > len("Ed") {
			stated, known = roleWords[strings.ToLower(word)]
		}
		switch {
		case known && (!open || role == "" && word != "editor" && word != "editors"):
			// In "edited with an introduction by", the first role holds.
			role, open = stated, true
		case word == "by" || unicode.IsUpper([]rune(word)[0]):
			open = false
		}
	}
	if last := words[len(words)-1]; role == "" && onlyNames(words[:len(words)-1]) {
		return roleWords[last]
	}
	return role
}

// onlyNames reports a statement such as "by Ann Lee and Bo van Dijk", whose people all had the same part.
func onlyNames(words []string) bool {
	for i, word := range words {
		switch word {
		case "and", "et", "und", "y", "al", "de", "del", "der", "van", "von", "da", "di", "la", "le":
		case "by", "written", "par", "por":
			if i > 1 {
				return false
			}
		default:
			if _, isRole := roleWords[strings.ToLower(word)]; isRole && i == 0 || !unicode.IsUpper([]rune(word)[0]) {
				return false
			}
		}
	}
	return true
}
