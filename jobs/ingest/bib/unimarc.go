package bib

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"laurel/jobs/ingest/marc"
)

const noticeUNIMARC = "the record is UNIMARC, not MARC 21; only its main fields were read"

// isUNIMARC recognises the other widespread kind of MARC, which has the same
// syntax but different tags: its 100, for one, holds codes and no author.
func isUNIMARC(record marc.Record) bool {
	return record.First("245").Data == "" && record.First("200").Get('a') != ""
}

// crosswalk is a UNIMARC field's MARC 21 tag, and its subfield codes in pairs of old and new.
type crosswalk struct{ tag, codes string }

var unimarcFields = map[string]crosswalk{
	"010": {"020", "aa"}, "011": {"022", "aa"}, "101": {"041", "aa"},
	"200": {"245", "aa eb hn ip fc gc"}, "205": {"250", "aa"}, "215": {"300", "aa"}, "225": {"490", "aa vv"},
	"210": {"260", "aa cb dc"}, "214": {"260", "aa cb dc"},
	"300": {"500", "aa"}, "327": {"505", "aa"}, "330": {"520", "aa"}, "334": {"586", "aa"},
	"500": {"240", "aa hn ip"}, "510": {"246", "aa eb"}, "517": {"246", "aa eb"},
	"600": {"600", "aa ba xx yz zy"}, "601": {"610", "aa bb xx yz zy"}, "606": {"650", "aa xx yz zy"},
	"607": {"651", "aa xx yz zy"}, "608": {"655", "aa"}, "610": {"653", "aa"}, "676": {"082", "aa"},
	"700": {"100", "aa ba fd"}, "701": {"700", "aa ba fd"}, "702": {"700", "aa ba fd"},
	"710": {"110", "aa bb"}, "711": {"710", "aa bb"}, "712": {"710", "aa bb"},
	"856": {"856", "uu 2y zz 99"},
}

// fromUNIMARC is the main fields of a UNIMARC record as MARC 21, with its local fields as they are.
func fromUNIMARC(record marc.Record) marc.Record {
	leader := []byte(record.Leader)
	// UNIMARC has other letters for manuscripts, electronic resources and kits.
	if i := strings.IndexByte("blm", leader[6]); i >= 0 {
		leader[6] = "tmo"[i]
	}
	converted := marc.Record{Leader: string(leader)}
	if general := codes(record.First("100").Get('a')); len(general) >= 13 {
		converted.Fields = append(converted.Fields, marc.Control("008", fmt.Sprintf("%-40s", general[2:8]+"s"+general[9:13])))
	}
	for _, field := range record.Fields {
		if walk, ok := unimarcFields[field.Tag]; ok {
			converted.Fields = append(converted.Fields, walk.apply(field))
		} else if strings.HasPrefix(field.Tag, "9") {
			converted.Fields = append(converted.Fields, field)
		}
	}
	return converted
}

func (w crosswalk) apply(from marc.Field) marc.Field {
	to := marc.Data(w.tag, ' ', ' ')
	hasForename := strings.Contains(w.codes, "ba") && from.Get('b') != ""
	for code, value := range from.Subfields() {
		value, skip := withoutNonfilingMarks(value)
		if code == 'a' && skip > 0 && skip <= 9 && (w.tag == "245" || w.tag == "240") && to.Data == "" {
			to.Ind2 = byte('0' + skip)
		}
		if code == 'a' && hasForename {
			value = strings.TrimRight(value, ", ") + ","
		}
		for pair := range strings.FieldsSeq(w.codes) {
			if pair[0] == code && len(to.Data) < maxNoteLength {
				to = to.With(pair[1], value)
			}
		}
	}
	return to
}

// nonfilingMarks are the ways in which UNIMARC encloses an article that sorting ignores.
var nonfilingMarks = [][2]string{{"<<", ">>"}, {"\u0098", "\u009c"}, {"\u0088", "\u0089"}}

// withoutNonfilingMarks makes "The hobbit" of "<<The >>hobbit", and counts the characters that were marked at its start.
func withoutNonfilingMarks(text string) (plain string, skip int) {
	for _, marks := range nonfilingMarks {
		for {
			before, rest, _ := strings.Cut(text, marks[0])
			article, after, closed := strings.Cut(rest, marks[1])
			if !closed {
				break
			}
			if strings.TrimSpace(before) == "" {
				skip = utf8.RuneCountInString(article) + len(after) - len(strings.TrimLeft(after, " "))
			}
			text = before + article + after
		}
	}
	return text, skip
}
