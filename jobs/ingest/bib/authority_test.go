package bib_test

import (
	"errors"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

func TestAuthority(t *testing.T) {
	got, err := bib.DescribeAuthority(record(t, "nz ", "001  n1",
		`100  1\$aTwain, Mark,$d1835-1910`,
		`400  1\$aTven, Mark,$d1835-1910`,
		`400  1\$aTwain, Mark,$d1835-1910.$tTom Sawyer`,
		`500  1\$wnnnc$aClemens, Samuel Langhorne,$d1835-1910`,
		`500  1\$wr$iAlternate identity:$aSnodgrass, Quintus Curtius`,
		`500  1\$wr$iSpouse:$aClemens, Olivia Langdon`,
		`510  2\$aMississippi Pilots' Association`,
		`670  \\$aA source.`,
		`880  1\$6100-01$aТвен, Марк`,
	))
	check(t, err)
	got.MARC = nil
	equal(t, "name", got, catalog.Authority{
		Code: "n1", Heading: "Twain, Mark", Dates: "1835-1910",
		See: []string{"Tven, Mark", "Твен, Марк"}, SeeAlso: []string{"Clemens, Samuel Langhorne", "Snodgrass, Quintus Curtius"},
	})

	got, err = bib.DescribeAuthority(record(t, "nz ", "001  s1", `150  \\$aMyocardial infarction`, `450  \\$aHeart attack`, `550  \\$wg$aHeart$xDiseases`))
	check(t, err)
	got.MARC = nil
	equal(t, "subject", got, catalog.Authority{
		Code: "s1", Heading: "Myocardial infarction", Subject: true, See: []string{"Heart attack"}, Related: []string{"Heart — Diseases"},
	})

	for _, heading := range []string{`100  1\$aTwain, Mark.$tTom Sawyer`, `130  \0$aBeowulf`, `150  \\$aHeart$xDiseases`} {
		if _, err := bib.DescribeAuthority(record(t, "nz ", "001  1", heading)); !errors.Is(err, marc.ErrSkipped) {
			t.Errorf("%s: error %v", heading, err)
		}
	}
}
