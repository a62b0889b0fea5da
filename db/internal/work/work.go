// Package work decides which records are formats, editions or translations of one work.
//
// A wrong merge hides a title and a wrong split only repeats one, so a difference
// counts unless it is known not to matter. A key depends on its own record alone.
package work

import (
	"regexp"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// Key is equal for the records of one work. It is made of the kind of content, the title and the creator.
func Key(record *catalog.Record) string {
	d := &record.Description
	kind, title := kindOf(d), titleOf(d)
	if len(title) == 0 || kind == unique || d.Title.Proper == "[Untitled]" {
		return "record/" + record.Code
	}
	return strings.Join([]string{string(kind), squash(title), creatorOf(d, kind, title), qualifierOf(d, kind, title)}, "/")
}

// kind is a kind of content. An adaptation into another kind is another work.
type kind string

const (
	text         kind = "text" // printed, electronic or read aloud
	comic        kind = "comic"
	film         kind = "film"
	music        kind = "music" // recorded or notated
	cartographic kind = "map"
	game         kind = "game"
	unique       kind = "unique" // archival material, which has no other editions
)

func kindOf(d *catalog.Description) kind {
	for _, format := range d.Formats {
		switch format {
		case ranking.FormatGraphicNovel:
			return comic
		case ranking.FormatDVD, ranking.FormatBluray, ranking.FormatVideo, ranking.FormatEvideo:
			return film
		case ranking.FormatMusic, ranking.FormatScore:
			return music
		case ranking.FormatMap:
			return cartographic
		case ranking.FormatVideoGame:
			return game
		case ranking.FormatArchival:
			return unique
		default:
		}
	}
	return text
}

var (
	// genericTitle matches the titles that one author's different collections share.
	genericTitle = regexp.MustCompile(`^(?:(?:new|selected|best|and) )*(?:poems|poetry|stories|short stories|essays|plays|letters|works|writings|papers|songs)$`)
	retelling    = regexp.MustCompile(`(?i)\b(?:retold|adapted|adaptation|simplified|dramati[sz]ed|young readers?|young adult ed)`)
)

// qualifierOf tells apart different works that have the same title and creator. It is usually empty.
func qualifierOf(d *catalog.Description, kind kind, title []string) string {
	year := strconv.Itoa(d.Year)
	switch {
	case kind == cartographic:
		// The sheets of a set often have one title, and only their call numbers differ.
		return squash(query.Words(d.CallNumber))
	case kind == text && mentionsRetelling(d):
		reteller, _ := splitName(firstContributor(d, isCreativePerson))
		return "retold " + reteller
	case len(title) <= 4 && genericTitle.MatchString(strings.Join(title, " ")):
		return year
	case kind == text && len(title) <= 3 && mainName(d).Corporate && d.Format() != ranking.FormatSerial:
		// A body issues many a "Fact sheet", and a "Rhode Island" in each series of a census.
		if len(d.Series) > 0 {
			return year + " " + squash(query.Words(d.Series[0].Title))
		}
		return year
	}
	return ""
}

func mentionsRetelling(d *catalog.Description) bool {
	// The first statement names the author. A reteller who is the main entry already has a key of their own.
	_, later, _ := strings.Cut(d.Responsibility, ";")
	return retelling.MatchString(later) || retelling.MatchString(d.Edition)
}
