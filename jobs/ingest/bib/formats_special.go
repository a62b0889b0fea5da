package bib

import (
	"regexp"
	"strings"
)

// This file recognises the formats for which the leader has no code of its own.

// hasGenre reports whether a genre or form heading has one of the phrases. Older records give the genre
// as a subject, which counts only if it has no topical subdivision, as in "Graphic novels — Technique".
func (d *describer) hasGenre(phrases ...string) bool {
	for _, f := range d.source.Fields {
		switch f.Tag {
		case "380", "655":
			if mentions(f.Get('a'), phrases...) {
				return true
			}
		case "650":
			if hasOnly(f, "a02") && mentions(f.Get('a'), phrases...) && !d.isAbout(phrases) {
				return true
			}
		}
	}
	return false
}

// isAbout reports whether the title or a subdivided heading makes one of the phrases the record's topic.
func (d *describer) isAbout(phrases []string) bool {
	for f := range d.source.All("650") {
		if mentions(f.Get('a'), phrases...) && f.Get('x') != "" {
			return true
		}
	}
	return mentions(d.Record.Title.Proper, phrases...)
}

var graphicSubtitle = regexp.MustCompile(`(?i)(?:^|[:(\[] ?)(?:(?:an?|the) )?(?:official )?(?:graphic (?:novel|adaptation|memoir|biography|history)|manga)(?: adaptation| edition)?(?:$|[,.)\]]| :)`)

func (d *describer) isGraphicNovel(m material) bool {
	if strings.Contains(m.codes.span(6, 10), "6") { // nature of contents
		return true
	}
	for _, f := range d.source.Fields {
		if f.Tag[0] == '6' && mentions(join(f, "v"), "comic books") {
			return true
		}
	}
	if d.hasGenre("graphic novel") || mentions(d.wording("655"), "comics", "comic books", "manga", "bandes dessinées") {
		return true
	}
	title := d.Record.Title.String()
	return mentions(d.Record.Edition, "graphic novel") ||
		mentions(title, "graphic ", "manga") && graphicSubtitle.MatchString(title[1:])
}

func (d *describer) isPlayaway() bool {
	wording := d.carrier() + d.Record.Publisher + d.wording("380", "490", "655", "710")
	return mentions(wording, "playaway", "audio media player", "sound media player") && !mentions(wording, "launchpad", "tablet")
}

func (d *describer) isVideoGame(m material) bool {
	return m.codes.at(8) == 'g' || mentions(d.wording("380", "655"), "video game", "computer game") ||
		mentions(d.carrier()+d.wording("538", "753"), "video game", "game cartridge", "nintendo", "playstation", "xbox", "wii")
}

var (
	archivalExtent = regexp.MustCompile(`(?i)\b(?:linear|cubic|lin\.|cu\.|folders?)`)
	archivalTitle  = regexp.MustCompile(`(?i)\b(?:papers|records|letters?|correspondence|diary|diaries|archives?|fonds)\b`)
	kitContents    = regexp.MustCompile(`(?i)\b(?:kits?|books?|bag|backpack|puppets?|toys?|games?|puzzles?|dis[ck]s?|cds?|dvds?)\b`)
)

// isArchival reports unpublished papers and collections. Mixed materials are meant to be archival, but
// public libraries also use that code for kits. A manuscript may be a thesis, which counts as a book.
func (d *describer) isArchival(m material) bool {
	leader := codes(d.source.Leader)
	collection := has("cd", leader.at(7))
	switch m.kind {
	case 'p':
		wording := d.Record.Title.String() + "; " + d.source.First("245").Get('h') + "; " + join(d.source.First("300"), "af")
		return d.verbatim || leader.at(8) == 'a' && collection || archivalExtent.MatchString(wording) || archivalTitle.MatchString(wording) ||
			!kitContents.MatchString(wording)
	case 't':
		thesis := d.source.First("502").Data != ""
		return !thesis && !d.isOnline(m) && (collection || leader.at(8) == 'a' || archivalTitle.MatchString(d.Record.Title.String()))
	case 'a', 'k':
		return collection && leader.at(8) == 'a' && !d.isOnline(m)
	}
	return false
}
