package staff

import (
	"fmt"
	"net/url"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
)

// BadgeWhyPath is the page that says why a title has a badge or lacks it.
const BadgeWhyPath = BadgesPath + "/why"

// BadgeWhy is a record's standing on every badge, with the reasons for one of them.
type BadgeWhy struct {
	Form   Form
	Tree   catalog.Tree
	Record catalog.Record   // its Code is empty until one has been found
	Scores []catalog.Earned // a Rating of 0 is a badge that it lacks

	Badge       catalog.Badge
	Explanation *catalog.Explanation // of that badge; nil if none was asked about
}

func badgeWhyURL(record string, badge catalog.BadgeID) string {
	values := url.Values{"record": {record}}
	if badge != 0 {
		values.Set("badge", strconv.Itoa(int(badge)))
	}
	return BadgeWhyPath + "?" + values.Encode()
}

// verdict says in a sentence or two what the badge makes of the record now.
func (w BadgeWhy) verdict() string {
	e, b := w.Explanation, w.Badge
	switch {
	case !e.Exists:
		return "It does not earn the badge, because its record is dated in the future."
	case !e.FromSource:
		return "It does not earn the badge, because its record is not from the source “" + b.SourceFilter + "”."
	case e.Unmet != nil:
		return "It does not earn the badge, because it does not meet this condition: " + e.Unmet.String() + "."
	case !e.InPopulation:
		return "It does not earn the badge, because " + w.lacks() + "."
	case e.Value == nil && b.Info().OverTime:
		return "It does not earn the badge, because it has no " + b.Info().Unit + " that count within the last " + b.AgeHorizon.String() + "."
	case e.Value == nil:
		return "It does not earn the badge, because it has nothing for " + b.Info().Label + " to measure."
	case b.Info().Constant && e.Score.Rating != 0:
		return "It earns a rating of " + formatNumber(e.Score.Rating) + ", as does every title that passes the filters."
	}
	outcome := BadgeOutcome{Badge: b, Preview: catalog.Preview{Statistics: e.Statistics}}
	value := outcome.unit() + ": " + formatNumber(*e.Value) + ". "
	discarded := e.Statistics.Count == 0 || *e.Value < e.Statistics.Min-1e-6 || *e.Value > e.Statistics.Max+1e-6
	switch {
	case e.Score.Rating != 0:
		return value + "It earns a rating of " + formatNumber(e.Score.ExactRating()) + ". " + outcome.threshold()
	case !b.Reaches(*e.Value):
		return value + "It does not earn the badge, because the threshold is " + formatNumber(*b.Threshold) + "."
	case discarded:
		return value + fmt.Sprintf("It does not earn the badge, because the %s are discarded.", Count(b.Discard, "weakest value"))
	}
	return value + "It does not earn the badge, because it is below the percentile. " + outcome.threshold()
}

// lacks says what keeps a record out of the badge's population.
func (w BadgeWhy) lacks() string {
	library, item := nameOfLibrary(w.Tree, w.Badge.Library), "copy"
	if w.Badge.CircModifierFilter != "" || w.Badge.LocationGroupFilter != "" {
		item = "copy that passes the filters"
	}
	switch w.Badge.Info().Records {
	case ranking.Online:
		return "it has no link that " + library + " may use"
	case ranking.HeldOrOnline:
		return library + " owns no " + item + ", and has no link to it"
	default:
		return library + " owns no " + item
	}
}

// caveat says why patrons may see something other than the verdict. It is empty if they do not.
func (w BadgeWhy) caveat(now time.Time) string {
	switch e, b := w.Explanation, w.Badge; {
	case b.Status == ranking.Draft:
		return "The badge is a draft, so it has no effect in the catalogue."
	case b.Status == ranking.Paused:
		return "The badge is paused, so it has no effect in the catalogue."
	case !b.Season.Includes(now):
		return "The badge is out of season, so no title has it. Its season is " + b.Season.String() + "."
	case e.Stored.Rating != e.Score.Rating:
		return "That is as of now. The last calculation found otherwise, and stays in force until the next."
	}
	return ""
}
