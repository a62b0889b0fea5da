package translate

import (
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/handlers/internal/metadata"
	"laurel/ranking/query"
)

// field gives the values that a record has for an index, in each form that counts as the whole value.
type field func(*catalog.Description) []string

// titles gives each title with and without its subtitle and its leading article.
func titles(d *catalog.Description) (values []string) {
	var language string
	if len(d.Languages) > 0 {
		language = d.Languages[0]
	}
	for _, title := range slices.Concat([]catalog.Title{d.Title}, d.Vernacular, d.OtherTitles) {
		for _, form := range slices.Compact([]string{title.String(), title.Short(), title.Proper}) {
			values = append(values, form, query.Filing(query.TitleLine(form, "", title.Skip, language)))
		}
	}
	return values
}

func uniformTitle(d *catalog.Description) []string { return []string{d.UniformTitle} }

func publisher(d *catalog.Description) []string { return []string{d.Publisher} }

func subjects(d *catalog.Description) []string { return d.Subjects }

func series(d *catalog.Description) (values []string) {
	for _, s := range d.Series {
		values = append(values, s.Title, s.Title+" ; "+s.Volume)
	}
	return values
}

func names(d *catalog.Description) []string {
	return nameForms(append([]catalog.Name{d.Author}, d.Contributors...))
}

func contributors(d *catalog.Description) []string { return nameForms(d.Contributors) }

func namesOfKind(corporate bool) field {
	return func(d *catalog.Description) []string {
		all := append([]catalog.Name{d.Author}, d.Contributors...)
		return nameForms(slices.DeleteFunc(all, func(name catalog.Name) bool { return name.Corporate != corporate }))
	}
}

// nameForms gives each name with and without its dates, and with its forenames first.
func nameForms(names []catalog.Name) (values []string) {
	for _, name := range names {
		values = append(values, name.Heading, metadata.FullName(name), name.Heading+" ("+name.Fuller+"), "+name.Dates)
		if surname, forenames, inverted := strings.Cut(name.Heading, ","); inverted && !name.Corporate {
			values = append(values, forenames+" "+surname)
		}
	}
	return values
}

func everything(d *catalog.Description) []string {
	others := []string{d.Responsibility, d.Place, d.Publisher, strconv.Itoa(d.Year)}
	return slices.Concat(titles(d), names(d), d.Subjects, series(d), metadata.Notes(d), d.ISBNs, d.ISSNs, d.DOIs, d.OtherIDs, others)
}
