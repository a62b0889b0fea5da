package bib_test

import (
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/ranking"
)

func built(t *testing.T, row bib.Row) (catalog.Record, []string) {
	row.ID = "r1"
	record, notices := bib.Build(row)
	described := describe(t, record, bib.Options{})
	checkSound(t, described, bib.Options{})
	return described.Record, append(notices, described.Notices...)
}

func TestARowOfEveryFormatReadsBack(t *testing.T) {
	info, _ := ranking.AttrFormat.Info()
	created := time.Date(1919, 7, 1, 2, 3, 4, 0, time.UTC)
	for _, format := range info.Values {
		formats := []ranking.Format{ranking.Format(format.Code)}
		if broader := formats[0].Broader(); broader != "" {
			formats = append(formats, broader)
		}
		for _, name := range []string{format.Code, format.Label} {
			got, notices := built(t, bib.Row{
				Title: "Large print: a DVD story.", Author: "Writer, Ann.", Series: "Tales ; 3", Subjects: "Cats -- Fiction; Dogs;", Summary: "So.",
				Publisher: "[Own] Press,", Year: 800, ISBN: "261102214; 978-0-261-10221-7", ISSN: "1234-5678", Format: name, Language: "fre", Audience: "j",
				URL: "https://example.org/covers/1", URLLibrary: "EAST", Source: "Vendor", Created: created,
			})
			equal(t, name, got.Description, catalog.Description{
				Title: catalog.Title{Proper: "Large print", Subtitle: "a DVD story."}, Author: catalog.Name{Heading: "Writer, Ann."},
				Series: []catalog.Series{{Title: "Tales", Volume: "3"}}, Subjects: []string{"Cats — Fiction", "Dogs"}, Summary: "So.",
				Publisher: "[Own] Press,", Year: 800, ISBNs: []string{"0261102214", "9780261102217"}, ISSNs: []string{"1234-5678"},
				Formats: formats, Languages: []string{"fre"}, Audience: "j",
			})
			equal(t, name, got.Links, []catalog.Link{{URL: "https://example.org/covers/1", Library: "EAST"}})
			if got.Code != "r1" || got.Source != "Vendor" || !got.Created.Equal(created) || notices != nil {
				t.Errorf("%s: id %q, source %q, created %v, notices %q", name, got.Code, got.Source, got.Created, notices)
			}
		}
	}
}

func TestABareRow(t *testing.T) {
	got, _ := built(t, bib.Row{Title: "Dune: Messiah"})
	equal(t, "description", got.Description, catalog.Description{
		Title: catalog.Title{Proper: "Dune", Subtitle: "Messiah"}, UniformTitle: "Dune: Messiah", Formats: []ranking.Format{"book"},
	})
	equal(t, "created", got.Created, time.Time{})
}

func TestWordsForCodes(t *testing.T) {
	got, notices := built(t, bib.Row{Title: "A", Format: "Paperback", Language: "English; de, fra|pt-BR; Swahili", Audience: "Young Adult"})
	equal(t, "languages", got.Languages, []string{"eng", "ger", "fre", "por", "swa"})
	equal(t, "audience", got.Audience, "d")
	equal(t, "notices", notices, nil)

	got, notices = built(t, bib.Row{Title: "A", Format: "Seeds", Language: "Elvish", Audience: "Cats", ISBN: "9.78E+12", URL: "file:///a"})
	equal(t, "format", got.Format(), ranking.FormatOther)
	equal(t, "notices", len(notices), 5)
}
