package demo

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/jobs/insights"
	"laurel/ranking"
)

const (
	simulatedDays = 45
	// searchVolume scales the number of searches, which falls with a query's rank as in Zipf's law.
	searchVolume = 1800
)

// nightReading is the sample's published list: a search for each title, and a model-written note on it.
var nightReading = [][2]string{
	{"Tom's Midnight Garden", "The clock strikes thirteen, and the back yard becomes a garden. Good to read aloud."},
	{"Gaudy Night", "A poison pen is at work in an Oxford college. Start here, even if it is out of order."},
	{"Goodnight Moon", "For the smallest listeners, and for whoever is turning the pages."},
	{"The Night Manager", "A hotel’s night clerk goes under cover. Hard to put down at a sensible hour."},
	{"Midnight in the Garden of Good and Evil", "True crime in Savannah that reads like a novel."},
	{"A Night to Remember", "The Titanic’s last hours, from the accounts of those who were there."},
	{"In the Night Kitchen", "A dream of batter and bakers."},
	{"Endless Night", "One of Christie’s darkest. Do not look at the last page."},
}

// commonSearches are what the simulated patrons type, the commonest first. Some are misspelt, and some ask for what the library lacks.
var commonSearches = strings.Split(`harry potter|agatha christie|thursday murder club|gardening|opening hours|the housemaid|atomic habits|history|1984|`+
	`whodunnit|jane austen|harry poter|dog man|cookbook|murder|sapiens|wifi|roald dahl|the hobbit|agatha cristie|war|richard osman|dune|`+
	`pride and prejudice|diary of a wimpy kid|renew my books|gone girl|gruffalo|sherlock holmes|winnie the pooh|space|book club|slow horses|`+
	`little women|the secret garden|le carre|educated|born a crime|jane austin|wild robot|matilda|anne of green gables|the wager|`+
	`sourdough|erik larson|rachel carson|louise penny|lee child|rick riordan|charlotte's web|hungry caterpilar|da vinci code|`+
	`silent spring|driving theory test|becoming|michelle obama|wrinkle in time|big little lies|war horse|night|trees|philosophy`, "|")

// Curate gives the imported sample a published list, a synonym, a pin and a message, and turns search insights on.
func Curate(ctx context.Context, store *db.Store, now time.Time) error {
	engine := search.New(store)
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	top := tree.Top().ID
	if err := publishList(ctx, store, engine, top, now); err != nil {
		return err
	}
	pinned, err := findBook(ctx, engine, "The Dry Garden")
	if err != nil {
		return err
	}
	for _, rule := range []catalog.SearchRule{
		{Kind: catalog.SynonymRule, Query: "cookbook", Text: "cooking", Partial: true},
		{Kind: catalog.PinRule, Query: "gardening", Text: pinned.Title.Short(), Record: pinned.Code, LastDay: now.AddDate(1, 0, 0).Format(time.DateOnly)},
		{Kind: catalog.MessageRule, Query: "opening hours", Text: "See the opening hours of every branch", URL: "https://example.org/hours", Partial: true},
	} {
		rule.Library = top
		if err := store.SaveSearchRule(ctx, rule); err != nil {
			return err
		}
	}
	return store.SetInsightDays(ctx, 90, now)
}

func publishList(ctx context.Context, store *db.Store, engine *search.Engine, library catalog.LibraryID, now time.Time) error {
	list, err := store.SaveList(ctx, catalog.List{Library: library, Name: "After dark", Description: "Books for the small hours, for every age."})
	if err != nil {
		return err
	}
	for _, pick := range nightReading {
		record, err := findBook(ctx, engine, pick[0])
		if err != nil {
			return err
		}
		if _, err := store.AddTitles(ctx, list.ID, []string{record.Code}, now); err != nil {
			return err
		}
		if err := store.AnnotateTitle(ctx, list.ID, record.Code, pick[1]); err != nil {
			return err
		}
	}
	return store.PublishList(ctx, list.ID, true)
}

func findBook(ctx context.Context, engine *search.Engine, title string) (catalog.Record, error) {
	results, err := engine.Search(ctx, catalog.Search{
		Text: title, Sort: ranking.ByRelevance, Filters: []catalog.Filter{{Facet: catalog.FacetFormat, Value: string(ranking.FormatBook)}},
	})
	if err != nil {
		return catalog.Record{}, err
	}
	if len(results.Hits) == 0 {
		return catalog.Record{}, fmt.Errorf("the sample lacks %q", title)
	}
	return results.Hits[0].Record, nil
}

// SimulateSearches fills the search insights, unless they are off or have had searches in the last week.
// Only the patrons are simulated: each query is really run, and counted as any search is.
func SimulateSearches(ctx context.Context, store *db.Store, now time.Time) error {
	engine := search.New(store)
	state, err := engine.State(ctx)
	if err != nil || state.Settings.InsightDays() == 0 {
		return err
	}
	recent, err := store.SearchTotals(ctx, catalog.InsightFilter{Libraries: state.Tree.IDs(), Since: db.FirstOfDays(7, now)})
	if err != nil || recent.Searches > 0 {
		return err
	}
	branch, _ := state.Tree.ByCode(Branch)
	day := now
	recorder := insights.NewRecorder(store, func() time.Time { return day })
	random := rand.New(rand.NewPCG(1, 2)) // seeded on purpose
	for rank, text := range commonSearches {
		for i, library := range []catalog.Library{state.Tree.Top(), branch} {
			typed := catalog.Search{Text: text, Library: library.ID}
			found, err := engine.Forgive(ctx, typed)
			if err != nil {
				return err
			}
			// Patrons pass over a few searches' results, so that the view of those has something to show.
			opensAny := len(found.Hits) > 0 && text != "space" && text != "book club"
			for range searchVolume / (rank + 4) / (1 + 2*i) {
				day = now.AddDate(0, 0, -random.IntN(simulatedDays))
				recorder.Searched(typed, found, 0)
				if opensAny && random.IntN(3) > 0 {
					recorder.Opened(typed, found.Hits[min(int(random.ExpFloat64()), len(found.Hits)-1)].Record.ID)
				}
			}
		}
	}
	return recorder.Flush(ctx)
}
