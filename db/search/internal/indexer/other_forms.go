package indexer

import (
	"slices"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// addOtherForms adds the further lines that a record is found by, for the equivalents that cannot
// be worked out from a query: "Guenter" for "Günter", and the broader classes of a call number.
func addOtherForms(d *catalog.Description, callNumbers []string, add func(query.Field, string)) {
	transcribe := func(field query.Field, text string, fold func(string) string) {
		if transcribed, differs := query.Transcribe(text); differs {
			add(field, fold(transcribed))
		}
	}
	for _, title := range slices.Concat([]catalog.Title{d.Title}, d.OtherTitles) {
		short, shortDiffers := query.Transcribe(title.Short())
		subtitle, subtitleDiffers := query.Transcribe(title.Subtitle)
		if shortDiffers || subtitleDiffers {
			add(query.Titles, query.TitleLine(short, subtitle, title.Skip, languageOf(d)))
		}
	}
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		transcribe(query.Authors, name.Heading, query.FoldName)
	}
	for _, subject := range d.Subjects {
		transcribe(query.Subjects, subject, query.Fold)
	}
	for _, series := range d.Series {
		transcribe(query.SeriesTitles, series.Title, func(title string) string { return query.TitleLine(title, "", 0, languageOf(d)) })
	}
	for _, callNumber := range slices.Concat(callNumbers, []string{d.CallNumber}) {
		for _, class := range query.BroaderClasses(callNumber) {
			add(query.CallNumbers, class)
		}
	}
}
