package bib

import (
	"cmp"
	"regexp"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
	"laurel/ranking/sortkey"
)

var (
	// numberedSeries matches a series with its number in the same subfield: "Discworld ; 3", "Discworld #3", "Discworld, book 3".
	numberedSeries = regexp.MustCompile(`(?i)^(.+?)(?: ; *(.*\d.*)|,? +((?:#|(?:book|bk\.|vol\.|volume) )\d+(?:\.\d+)?))$`)
	// seriesInTitle matches the series that vendors put after a title: "Eragon (Inheritance cycle, book 1)".
	seriesInTitle = regexp.MustCompile(` \(([^()]+\d)\)$`)
)

func (d *describer) readSeries(f marc.Field) {
	switch f.Tag {
	case "490":
		// Each further $a is a subseries or a parallel title, with its own number.
		var series catalog.Series
		for code, value := range f.Subfields() {
			switch code {
			case 'a':
				d.addSeries(series, f.Tag)
				series = catalog.Series{Title: d.trim(tidy(value))}
			case 'v':
				series.Volume = extend(series.Volume, ", ", d.trim(tidy(value)))
			}
		}
		d.addSeries(series, f.Tag)
	case "440", "830":
		d.addSeries(catalog.Series{Title: d.phrase(f, "anp"), Volume: d.phrase(f, "v")}, f.Tag)
	default:
		_, work := splitAtTitle(f)
		d.addSeries(catalog.Series{Title: d.phrase(work, "tnp"), Volume: d.phrase(f, "v")}, f.Tag)
	}
}

func (d *describer) readSeriesInTitle() {
	title := d.Record.Title.String()
	if len(d.Record.Series) > 0 || !strings.HasSuffix(title, ")") {
		return
	}
	if match := seriesInTitle.FindStringSubmatch(title); match != nil {
		if series := splitNumber(match[1]); series.Volume != "" {
			d.addSeries(series, "245")
		}
	}
}

func splitNumber(title string) catalog.Series {
	if strings.ContainsAny(title, digits) {
		if match := numberedSeries.FindStringSubmatch(title); match != nil {
			return catalog.Series{Title: match[1], Volume: match[2] + match[3]}
		}
	}
	return catalog.Series{Title: title}
}

// addSeries lists a series once, though a record usually gives it twice: as printed (490) and as the library files it (8XX).
func (d *describer) addSeries(series catalog.Series, tag string) {
	if series.Volume == "" {
		series = splitNumber(series.Title)
	}
	if series.Title == "" || len(d.Record.Series) >= maxEntries {
		return
	}
	for i, known := range d.Record.Series {
		if !strings.EqualFold(known.Title, series.Title) {
			continue
		}
		anotherVolume := known.Volume != "" && series.Volume != "" && d.seriesTags[i] == tag &&
			sortkey.Volume(known.Volume) != sortkey.Volume(series.Volume)
		if !anotherVolume {
			d.Record.Series[i].Volume, d.seriesTags[i] = cmp.Or(known.Volume, series.Volume), tag
			return
		}
	}
	d.Record.Series, d.seriesTags = append(d.Record.Series, series), append(d.seriesTags, tag)
}
