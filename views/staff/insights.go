package staff

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/views/link"
)

// The pages of search insights.
const (
	InsightsPath        = "/staff/insights"
	InsightsCSVPath     = InsightsPath + "/searches.csv"
	InsightSettingsPath = InsightsPath + "/settings"
)

// InsightsPage is one view of what patrons have searched for.
type InsightsPage struct {
	Tree      catalog.Tree
	Library   catalog.Library
	Kept      int // days; 0 while search insights are off
	Days      int // of those, how many are shown
	Simulated bool

	Filter catalog.InsightFilter
	Totals catalog.SearchTotals
	Rows   TablePage[catalog.Insight]
	Rules  *catalog.SearchRules
}

var insightViews = map[catalog.InsightView]struct{ label, lead string }{
	catalog.TopSearches:      {"Top searches", "What patrons search for most."},
	catalog.EmptySearches:    {"Found nothing", "Searches that found nothing, or only near misses. Add a synonym if you have it under other words, show a message if it is not a title, or buy it."},
	catalog.RescuedSearches:  {"Rescued", "Searches that Laurel read as other words, such as a misspelt name. If it read them wrongly, a synonym or a pin puts that right."},
	catalog.UnopenedSearches: {"Nothing opened", "Searches that found titles, of which nobody opened any. The results may not be what was meant."},
}

func (p InsightsPage) query(view catalog.InsightView) url.Values {
	return url.Values{"view": {string(view)}, "library": {p.Library.Code}, "days": {strconv.Itoa(p.Days)}}
}

func (p InsightsPage) url(path string, view catalog.InsightView) string {
	return path + "?" + p.query(view).Encode()
}

func (p InsightsPage) periodOptions() (options []choice) {
	periods := append([]int{1, 7, p.Days}, catalog.InsightPeriods()...)
	slices.Sort(periods)
	for _, days := range slices.Compact(periods) {
		label := "The last " + Count(days, "day")
		if days == 1 {
			label = "Today"
		}
		if days <= p.Kept {
			options = append(options, choice{Value: strconv.Itoa(days), Label: label})
		}
	}
	return options
}

func keptOptions() []choice {
	options := []choice{{Value: "0", Label: "Off"}}
	for _, days := range catalog.InsightPeriods() {
		options = append(options, choice{Value: strconv.Itoa(days), Label: "On, keeping totals for " + Count(days, "day")})
	}
	return options
}

// share writes a number of searches as a share of them all.
func (p InsightsPage) share(searches int) string {
	return fmt.Sprintf("%.0f%%", 100*float64(searches)/float64(max(p.Totals.Searches, 1)))
}

func (p InsightsPage) searchURL(row catalog.Insight) string {
	return link.Search{}.At(p.Library).For(row.Query, row.Class).URL()
}

// answers lists the rules that are in force for a row's query.
func (p InsightsPage) answers(ctx context.Context, row catalog.Insight) []catalog.SearchRule {
	return slices.DeleteFunc(p.Rules.For(row.Query, p.Tree, p.Library.ID), func(rule catalog.SearchRule) bool { return rule.Ended(today(ctx)) })
}

func today(ctx context.Context) string { return ViewerOf(ctx).Now.Format(time.DateOnly) }

// ruleURL starts a rule for a row's query.
func (p InsightsPage) ruleURL(kind catalog.RuleKind, row catalog.Insight) string {
	values := url.Values{"kind": {string(kind)}, "q": {row.Query}, "library": {p.Library.Code}}
	if kind == catalog.SynonymRule && row.Reading != "" {
		values.Set("text", row.Reading)
	}
	if kind == catalog.PinRule && row.MostOpened.Code != "" {
		values.Set("title", row.MostOpened.Title.Short())
	}
	return NewSearchRulePath + "?" + values.Encode()
}

// checkURL starts a saved check for a row's query.
func (p InsightsPage) checkURL(row catalog.Insight) string {
	values := url.Values{"q": {row.Query}, "class": {string(row.Class)}, "library": {p.Library.Code}, "title": {cmp.Or(row.MostOpened.Title.Short(), row.MostOpened.Code)}}
	return "/staff/checks?" + values.Encode() + "#new-check"
}
