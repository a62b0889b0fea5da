package staff

import (
	"context"
	"fmt"
	"math"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/trial"
	"laurel/views/ui"
)

// LabPage is the form that starts a test, and the tests so far.
type LabPage struct {
	Form                Form
	Tree                catalog.Tree
	Runs                []catalog.LabRun
	FirstLoan, LastLoan time.Time
}

// LabRunPage is one test.
type LabRunPage struct {
	catalog.LabRun
	LibraryName string
	Managed     bool              // the viewer may remove it
	Kind        catalog.QueryKind // whose results are shown
	Refusal     string            // why it could not be applied or undone
}

// LabRunPath is the address of a test.
func LabRunPath(id catalog.LabRunID) string { return fmt.Sprintf("/staff/lab/%d", id) }

func labPeriod(ctx context.Context, from, to time.Time) string {
	return calendarDay(from, ViewerOf(ctx).Now) + " to " + calendarDay(to, ViewerOf(ctx).Now)
}

func labLibrary(tree catalog.Tree, id catalog.LibraryID) string {
	library, _ := tree.Get(id)
	return library.Name
}

// labGain gives no sign to a gain that rounds to nothing.
func labGain(gain float64) string {
	if text := fmt.Sprintf("%+.3f", gain); text[1:] != "0.000" {
		return text
	}
	return "0.000"
}

func labShare(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// labTag is a word or two on a coloured background.
type labTag struct {
	text string
	tone ui.Tone
}

func labStatus(run catalog.LabRun) labTag {
	switch {
	case run.Failure != "":
		return labTag{"No result", ui.ToneError}
	case run.Report == nil && run.Attempt == 0:
		return labTag{"Waiting", ui.ToneInfo}
	case run.Report == nil:
		return labTag{"Running", ui.ToneInfo}
	case !run.Applied.IsZero():
		return labTag{"Applied", ui.ToneSuccess}
	case run.Advice() != nil:
		return labTag{"Recommends a change", ui.ToneWarning}
	}
	return labTag{"Finished", ""}
}

// labAnswer says whether the present settings beat Relevance.
func labAnswer(report *catalog.LabReport) string {
	all := report.Of(catalog.AllQueries)
	switch gain := all.Of(report.Current).Gain; {
	case all.Titles < catalog.FewTitles:
		return "Too few titles were borrowed to tell"
	case gain.Low > 0:
		return "Popularity helped"
	case gain.High < 0:
		return "Popularity did harm"
	}
	return "Popularity made no clear difference"
}

// gainRow is a line of a chart of differences.
type gainRow struct {
	label, note string
	gain        trial.Estimate
}

func (r gainRow) verdict() (class, words string) {
	switch {
	case r.gain.Low > 0:
		return "better", "better"
	case r.gain.High < 0:
		return "worse", "worse"
	case r.gain == trial.Estimate{}:
		return "unclear", "the same"
	}
	return "unclear", "unclear"
}

// gainScale places a figure across the chart, which spans every row and zero.
func gainScale(rows []gainRow) func(float64) string {
	const margin = 0.03
	low, high := -0.001, 0.001
	for _, row := range rows {
		low, high = math.Min(low, row.gain.Low), math.Max(high, row.gain.High)
	}
	return func(value float64) string { return percent(margin + (1-2*margin)*(value-low)/(high-low)) }
}

func rankingNote(report *catalog.LabReport, r catalog.Ranking) string {
	if r == report.Current {
		return "your setting"
	}
	return ""
}

func rankingRows(report *catalog.LabReport, results catalog.QueryResults) (rows []gainRow) {
	for _, r := range results.Rankings {
		if r.Sort != ranking.ByRelevance {
			rows = append(rows, gainRow{r.Label(), rankingNote(report, r.Ranking), r.Gain})
		}
	}
	return rows
}

func badgeRows(report *catalog.LabReport) (rows []gainRow) {
	for _, effect := range report.Badges {
		row := gainRow{label: effect.Badge.Name, gain: effect.Adjusted}
		if report.Current.Sort == ranking.ByPopularity {
			row.gain = effect.Popular
		}
		if effect.Badge.Weight == 0 {
			row.note = "for display only"
		} else if effect.Earners == 0 {
			row.note = "no title earned it"
		}
		rows = append(rows, row)
	}
	return rows
}

// rareFirst is how often a rarely borrowed title comes first under a ranking.
func rareFirst(cost catalog.LabCost, r catalog.Ranking) float64 {
	for _, result := range cost.Rankings {
		if result.Ranking == r {
			return result.First.Value
		}
	}
	return 0
}
