package bib

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

func (d *describer) readTitleStatement(f marc.Field, vernacular bool) {
	title, responsibility := d.title(f), d.phrase(f, "c")
	// Records made without subfields still mark the statement of responsibility with a slash.
	if last := cmp.Or(title.Subtitle, title.Proper); responsibility == "" && !d.verbatim {
		if before, after, ok := strings.Cut(last, " / "); ok && mentions(" "+after, " by ") {
			responsibility = after
			if title.Subtitle != "" {
				title.Subtitle = before
			} else {
				title.Proper = before
			}
		}
	}
	switch {
	case vernacular && title.Proper != "":
		d.Record.Vernacular = appendNew(d.Record.Vernacular, title)
	case d.Record.Title.Proper == "":
		d.Record.Title = title
	default:
		d.addOtherTitle(title)
	}
	d.setOrNote(&d.Record.Responsibility, responsibility)
}

func (d *describer) title(f marc.Field) catalog.Title {
	title := catalog.Title{Proper: d.phrase(f, "a"), Part: d.phrase(f, "np")}
	switch f.Tag {
	case "130", "240", "243", "730":
		// Without these, all of a composer's concertos would be one work.
		title.Part = d.phrase(f, "mnpr")
	case "245":
		title.Subtitle = d.phrase(f, "b")
		if form := d.phrase(f, "kfgs"); title.Proper == "" {
			title.Proper = form
		} else {
			title.Subtitle = extend(title.Subtitle, ", ", form)
		}
	default:
		title.Subtitle = d.phrase(f, "b")
	}
	if title.Proper == "" {
		return catalog.Title{Proper: cmp.Or(title.Subtitle, title.Part)}
	}
	if title.Subtitle == "" && !d.verbatim {
		title.Proper, title.Subtitle, _ = strings.Cut(title.Proper, " : ")
	}
	title.Skip = nonfiling(f, title.Proper)
	return title
}

// nonfiling is how many characters of the title filing ignores. The indicator
// counts a diacritic as a character, and is not believed if it splits a word.
func nonfiling(f marc.Field, title string) int {
	var indicator byte
	switch f.Tag {
	case "130", "730", "740":
		indicator = f.Ind1
	case "222", "240", "242", "243", "245":
		indicator = f.Ind2
	}
	if indicator < '1' || indicator > '9' {
		return 0
	}
	count, skip, previous := int(indicator-'0'), 0, ' '
	for _, r := range title {
		if count <= 0 {
			if unicode.IsLetter(previous) && !unicode.In(previous, unicode.Arabic, unicode.Hebrew) && r != ' ' {
				return 0
			}
			return skip
		}
		count--
		if r >= utf8.RuneSelf {
			count -= utf8.RuneCountInString(norm.NFD.String(string(r))) - 1
		}
		skip, previous = skip+1, r
	}
	return 0
}

func (d *describer) readUniformTitle(f marc.Field, vernacular bool) {
	title := d.title(f)
	if !d.verbatim {
		d.addOtherTitle(title)
	}
	if vernacular || d.Record.UniformTitle != "" || isCollective(f, title) {
		return
	}
	if title.Skip > 0 {
		title.Proper = strings.TrimSpace(string([]rune(title.Proper)[title.Skip:]))
	}
	d.Record.UniformTitle, d.Record.Translated = title.String(), f.Get('l') != ""
}

// collectiveTitle matches the conventional titles for an author's works in one form, or a composer's for one medium.
var collectiveTitle = regexp.MustCompile(`(?i)^(?:(?:prose |poetical |dramatic )?works|selections|novels|novellas|(?:short )?stories|tales|fiction|poems|poetry|` +
	`plays|essays|correspondence|letters|speeches|sermons|diaries|songs|lieder|operas|symphonies|concertos|sonatas|quartets|trios|suites|` +
	`[\w ]+ music|(?:laws|treaties), etc\..*|œuvres|oeuvres|werke|obras|opere)$`)

// isCollective reports a title such as "Poems" or "Poems. Selections", which many different books share.
func isCollective(f marc.Field, title catalog.Title) bool {
	return mentions(join(f, "kp"), "selections") || f.Get('n') == "" && f.Get('r') == "" && collectiveTitle.MatchString(title.Proper)
}

func (d *describer) addOtherTitle(title catalog.Title) {
	if title.Proper != "" {
		d.Record.OtherTitles = appendNew(d.Record.OtherTitles, title)
	}
}

// ensureTitle makes sure that the record has a title to show.
func (d *describer) ensureTitle() {
	switch r := &d.Record; {
	case r.Title.Proper != "":
	case len(r.Vernacular) > 0:
		r.Title, r.Vernacular = r.Vernacular[0], r.Vernacular[1:]
	case len(r.OtherTitles) > 0:
		r.Title, r.OtherTitles = r.OtherTitles[0], r.OtherTitles[1:]
	default:
		r.Title.Proper = untitled
		d.notice(noticeUntitled)
	}
}

// readRelated takes the titles from the linking entries.
func (d *describer) readRelated(f marc.Field) {
	title := d.phrase(f, "t")
	switch f.Tag {
	case "765", "767", "774", "780", "785":
		d.addOtherTitle(catalog.Title{Proper: title})
	case "773":
		if title != "" {
			d.addNote("In: " + extend(title, ", ", join(f, "g")))
		}
	}
}
