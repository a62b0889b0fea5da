package ingest

import (
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
	"laurel/jobs/ingest/table"
)

// CheckSettings returns an Invalid error for settings that no import could use.
func CheckSettings(settings catalog.ImportSettings) error {
	if order := table.Order(settings.DateOrder); order != "" && order != table.DayFirst && order != table.MonthFirst {
		return catalog.Errorf(catalog.Invalid, "the date order must be dmy or mdy, not %q", order)
	}
	if len(settings.Source) > load.MaxCode || len(settings.Library) > load.MaxCode {
		return catalog.Errorf(catalog.Invalid, "a source's name or a library's code may be at most %d bytes long", load.MaxCode)
	}
	if settings.MaxRemoval != "" {
		if _, err := catalog.ParseRemovalLimit(settings.MaxRemoval); err != nil {
			return err
		}
	}
	_, _, err := marcOptions(settings)
	return err
}

// textEncoding is the encoding given for files that are not MARC, which MARC's own cannot be meant for.
func textEncoding(settings catalog.ImportSettings) string {
	if name := table.Normalise(settings.Encoding); name == "marc8" || name == "ansel" || name == "iso5426" {
		return ""
	}
	return settings.Encoding
}

func (s *session) tableOptions() table.Options {
	return table.Options{Encoding: textEncoding(s.Settings()), Done: s.done}
}

func marcOptions(settings catalog.ImportSettings) (reading marc.Options, meaning bib.Options, err error) {
	if settings.Encoding != "" {
		reading.Encoding, err = marc.ParseEncoding(settings.Encoding)
	}
	if err == nil {
		meaning.IDField, err = bib.ParseIDField(settings.IDField)
	}
	if err == nil {
		meaning.Items, err = bib.ParseItemMapping(settings.ItemField)
	}
	if err != nil {
		err = catalog.Errorf(catalog.Invalid, "%v", err)
	}
	return reading, meaning, err
}
