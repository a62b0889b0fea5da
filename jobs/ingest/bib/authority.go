package bib

import (
	"errors"
	"fmt"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

// maxReferences bounds the other forms of one heading, which are indexed with every record that has it.
const maxReferences = 200

// IsAuthority reports whether a record is an authority record.
func IsAuthority(record marc.Record) bool { return codes(record.Leader).at(6) == 'z' }

// DescribeAuthority reads the heading of a name, place, topic or genre, with its references.
// The error for a title or a subdivided heading wraps marc.ErrSkipped.
func DescribeAuthority(record marc.Record) (catalog.Authority, error) {
	d := describer{source: record}
	if err := d.identify(); err != nil {
		return catalog.Authority{}, err
	}
	authority := catalog.Authority{Code: d.Record.Code}
	// The statuses s and x are deletions of a heading that was split or replaced.
	if has("dsx", codes(record.Leader).at(5)) {
		authority.Deleted = true
		return authority, nil
	}
	var main marc.Field
	for _, f := range record.Fields {
		if strings.HasPrefix(f.Tag, "1") && main.Tag == "" {
			main = f
		}
	}
	if main.Tag == "" {
		return authority, errors.New("the authority record has no heading (1XX)")
	}
	name := d.authorityHeading(main, main.Tag)
	if name.Heading == "" || strings.Contains(name.Heading, catalog.SubjectSeparator) {
		return authority, fmt.Errorf("%w: an authority record for a title or a subdivision", marc.ErrSkipped)
	}
	authority.Heading, authority.Dates, authority.Subject = name.Heading, name.Dates, main.Tag == "150" || main.Tag == "155"
	for _, f := range record.Fields {
		tag := meaning(f)
		switch form := d.authorityHeading(f, tag).Heading; {
		case form == name.Heading || len(authority.See)+len(authority.SeeAlso)+len(authority.Related) >= maxReferences:
		case tag[0] == '4', tag[0] == '7', tag[0] == '1': // 7XX and 880 have the heading in other languages and scripts
			authority.See = appendNew(authority.See, form)
		case tag[0] == '5' && isOtherIdentity(main, f):
			authority.SeeAlso = appendNew(authority.SeeAlso, form)
		case strings.HasPrefix(tag, "55") && strings.HasPrefix(main.Tag, "15"):
			authority.Related = appendNew(authority.Related, form)
		}
	}
	authority.MARC = marc.Pack(record)
	return authority, nil
}

// authorityHeading reads a heading or tracing. It is empty for a title and for any other field.
func (d *describer) authorityHeading(f marc.Field, tag string) catalog.Name {
	if len(tag) != 3 || !has("1457", tag[0]) || f.Get('t') != "" {
		return catalog.Name{}
	}
	var name catalog.Name
	f.Tag = tag
	switch tag[1:] {
	case "00", "10", "11":
		name = d.name(f)
	case "50", "51", "55":
		name.Heading = d.phrase(f, "ab")
	default:
		return name
	}
	name.Heading = extend(name.Heading, catalog.SubjectSeparator, d.phrase(f, "vxyz"))
	return name
}

// isOtherIdentity reports a see-also tracing that names the same person or body: a pen name, or an earlier or later name.
// Others lead to a spouse, an employer, a parent body or a broader topic, whose searchers do not want these records.
func isOtherIdentity(main, tracing marc.Field) bool {
	if tracing.Tag[1:] != main.Tag[1:] || main.Tag == "150" || main.Tag == "155" {
		return false
	}
	if relationship := tracing.Get('i'); relationship != "" {
		return mentions(relationship, "identity", "pseudonym", "real name", "predecessor", "successor")
	}
	return !has("ghrt", codes(tracing.Get('w')).at(0))
}
