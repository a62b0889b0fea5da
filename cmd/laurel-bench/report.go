package main

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
)

// row is a line of the main table.
type row struct {
	work, laurel, baseline, result string

	target string // empty if the figure is only reported
	met    bool
}

// report gathers the figures of a run.
type report struct {
	postgres string
	rows     []row
	details  []string // Markdown
}

func (r *report) add(line row) { r.rows = append(r.rows, line) }

// atMost adds a time that may be so many times its baseline.
func (r *report) atMost(work string, ours, baseline time.Duration, times float64) {
	ratio := float64(ours) / float64(baseline)
	r.add(row{work, duration(ours), duration(baseline), fmt.Sprintf("%.3gx", ratio), fmt.Sprintf("at most %gx", times), ratio <= times})
}

// faster adds a time that must be so many times shorter than its baseline.
func (r *report) faster(work string, ours, baseline time.Duration, times float64) {
	ratio := float64(baseline) / float64(ours)
	result := fmt.Sprintf("%.1fx faster", ratio)
	if ratio < 1 {
		result = fmt.Sprintf("%.1fx slower", 1/ratio)
	}
	r.add(row{work, duration(ours), duration(baseline), result, fmt.Sprintf("%gx faster", times), ratio >= times})
}

// within adds a time that may be so much longer than its baseline.
func (r *report) within(work string, ours, baseline, more time.Duration) {
	result := duration(ours-baseline) + " more"
	if ours < baseline {
		result = duration(baseline-ours) + " less"
	}
	r.add(row{work, duration(ours), duration(baseline), result, "at most " + duration(more) + " more", ours-baseline <= more})
}

// under adds a time that has a fixed limit.
func (r *report) under(work string, ours, limit time.Duration) {
	r.add(row{work: work, laurel: duration(ours), target: "under " + duration(limit), met: ours < limit})
}

// all adds a check that must hold every time.
func (r *report) all(work string, t tally) {
	if t.of > 0 {
		r.add(row{work: work, laurel: fmt.Sprintf("%d of %d", t.good, t.of), target: "all", met: t.good == t.of})
	}
}

func (r *report) memory(work string, peak, limit byteSize) {
	line := row{work: "Peak memory, " + work, laurel: "not measured"}
	if peak > 0 {
		line.laurel, line.target, line.met = peak.String(), "under "+limit.String(), peak < limit
	}
	r.add(line)
}

func (r *report) write(w io.Writer, l synthetic.Library) error {
	if len(r.rows) == 0 {
		return nil
	}
	rows := [][]string{{"Work", "Laurel", "Baseline", "Result", "Target", "Verdict"}}
	for _, line := range r.rows {
		verdict := ""
		switch {
		case line.met:
			verdict = "met"
		case line.target != "":
			verdict = "**missed**"
		}
		rows = append(rows, []string{line.work, line.laurel, line.baseline, line.result, line.target, verdict})
	}
	records := fmt.Sprintf("%d generated records", l.Records)
	if l.Corpus != nil {
		records = fmt.Sprintf("%d records (repeats of %d real ones)", l.Records, l.Distinct())
	}
	heading := fmt.Sprintf("%s, with %d generated items, %d loans and %d holds (seed %d).\n%s; PostgreSQL %s; %s.\n",
		records, synthetic.ItemsPerRecord*l.Records, synthetic.LoansPerRecord*l.Records, synthetic.HoldsPerRecord*l.Records,
		l.Seed, machine(), r.postgres, runtime.Version())
	_, err := io.WriteString(w, strings.Join(append([]string{heading, markdownTable(rows)}, r.details...), "\n"))
	return err
}

func markdownTable(rows [][]string) string {
	var text strings.Builder
	for i, cells := range rows {
		text.WriteString("| " + strings.Join(cells, " | ") + " |\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
		}
	}
	return text.String()
}

func duration(d time.Duration) string {
	switch {
	case d >= 10*time.Second:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d >= time.Second:
		return fmt.Sprintf("%.2f s", d.Seconds())
	case d >= 100*time.Millisecond:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
}

// times are measurements of one kind of work.
type times []time.Duration

func (t times) mean() time.Duration {
	var sum time.Duration
	for _, d := range t {
		sum += d
	}
	return sum / time.Duration(max(len(t), 1))
}

// percentile is by nearest rank.
func (t times) percentile(p float64) time.Duration {
	if len(t) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(t))[int(math.Ceil(p*float64(len(t))/100))-1]
}

// tally counts how often a check held.
type tally struct{ good, of int }

func (t *tally) count(good bool) {
	t.of++
	if good {
		t.good++
	}
}
