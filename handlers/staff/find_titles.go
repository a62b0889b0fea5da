package staff

import (
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
	view "laurel/views/staff"
)

// titlesOffered is how many records are offered when a title fits several.
const titlesOffered = 10

// findTitles lists the records that staff may mean by some text. It can be both an id and a title, as 1984 can.
func (c Config) findTitles(ctx context.Context, text string) (records []catalog.Record, err error) {
	if detail, err := c.Search.Record(ctx, text, 0); err == nil {
		records = append(records, detail.Record)
	} else if catalog.KindOf(err) != catalog.NotFound {
		return nil, err
	}
	results, err := c.Search.Search(ctx, catalog.Search{Text: text, Sort: ranking.ByRelevance, PerPage: titlesOffered})
	for _, hit := range results.Hits {
		if hit.Record.Code != text {
			records = append(records, hit.Record)
		}
	}
	return records, err
}

func chosenRecord(form view.Form, choices []catalog.Record) (catalog.Record, bool) {
	switch i := slices.IndexFunc(choices, func(r catalog.Record) bool { return r.Code == form.Values.Get("record") }); {
	case i >= 0:
		return choices[i], true
	case len(choices) == 1:
		return choices[0], true
	case len(choices) == 0:
		form.Fail("title", "No record has that title or id.")
	default:
		form.Fail("record", "Several records fit. Choose the one that you mean.")
	}
	return catalog.Record{}, false
}
