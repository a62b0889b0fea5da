package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"laurel/db/catalog"
)

func printReport(w io.Writer, report catalog.LabReport) error {
	out, loans := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), report.Loans
	fmt.Fprintf(out, "%s, rated as of %s and tested on its loans up to %s.\n", report.Library, formatTime(report.AsOf), formatTime(report.Until))
	fmt.Fprintf(out, "Loans: %d. Of titles that did not yet exist: %d. Of titles now gone: %d. Tested: %d", loans.Total, loans.TooNew, loans.Gone, loans.Tested)
	if loans.Tested < loans.Eligible() {
		fmt.Fprintf(out, ", drawn with seed %d", report.Seed)
	}
	fmt.Fprintln(out, ".\nRanges are 95% confidence intervals. The present setting is starred.")
	label := func(r catalog.Ranking) string {
		if r == report.Current {
			return r.Label() + " *"
		}
		return r.Label()
	}
	for _, results := range report.Queries {
		fmt.Fprintf(out, "\n%s (searches: %d, titles: %d", results.Kind.Label(), results.Loans, results.Titles)
		if results.TooBroad > 0 {
			fmt.Fprintf(out, ", left out as too broad: %d", results.TooBroad)
		}
		fmt.Fprintln(out, ")\n\tMean reciprocal rank\tGain over Relevance\tIn the top 10")
		for _, r := range results.Rankings {
			fmt.Fprintf(out, "  %s\t%s\t%s\t%s\n", label(r.Ranking), r.MRR, r.Gain.Signed(), r.TopTen.Percent())
		}
	}
	if report.Cost.Titles > 0 {
		fmt.Fprintf(out, "\nCost: a rarely borrowed title comes first for its full title (titles: %d)\n", report.Cost.Titles)
		for _, r := range report.Cost.Rankings {
			fmt.Fprintf(out, "  %s\t%s\n", label(r.Ranking), r.First.Percent())
		}
	}
	printEffects(out, report.Badges)
	if r := report.Recommendation; r != nil {
		printRecommendation(out, *r)
	}
	if s := report.Starters; s != nil {
		fmt.Fprintf(out, "\nThe starter badges, which /staff/badges/starters can install, would change the score from %.3f to %.3f, and that of Most Popular from %.3f to %.3f.\n",
			s.Current.Before, s.Current.After, s.Popular.Before, s.Popular.After)
	}
	fmt.Fprintln(out, "\nThe queries are inferred from what was borrowed, and past loans reflect what was on display.")
	return out.Flush()
}

func printEffects(out io.Writer, effects []catalog.BadgeEffect) {
	if len(effects) == 0 {
		return
	}
	fmt.Fprintln(out, "\nWhat each badge adds to mean reciprocal rank\n\tEarners\tPulled down\tMost Popular\tPopularity Adjusted")
	for _, b := range effects {
		fmt.Fprintf(out, "  %s\t%d\t%d\t%s\t%s\n", b.Badge.Name, b.Earners, b.PulledDown, b.Popular.Signed(), b.Adjusted.Signed())
	}
	for _, b := range effects {
		if b.Caution != "" {
			fmt.Fprintf(out, "%s: %s\n", b.Badge.Name, b.Caution)
		}
	}
}

func printRecommendation(out io.Writer, r catalog.Recommendation) {
	fmt.Fprintf(out, "\n%s\n", r.Verdict.Sentence())
	if len(r.Changes) == 0 {
		return
	}
	if r.Verdict != catalog.Confirmed {
		fmt.Fprintln(out, "Tried, and not recommended:")
	}
	for _, change := range r.Changes {
		fmt.Fprintf(out, "  %s\n", change)
	}
	fmt.Fprintf(out, "Gain in the earlier period, from %s: %s. In the later: %s.\n", formatTime(r.ChosenFrom), r.Chosen.Gain.Signed(), r.Checked.Gain.Signed())
}

func formatTime(t time.Time) string {
	if hour, minute, second := t.Clock(); hour+minute+second == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}
