package staff

import (
	"math"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"

	"laurel/db/catalog"
)

// formatNumber writes a figure with commas, and with decimals only where they matter.
func formatNumber[N ~int | ~int64 | ~float64](n N) string {
	decimals := 2
	if size := math.Abs(float64(n)); size >= 1000 {
		decimals = 0
	} else if size < 1 {
		decimals = 3
	}
	return message.NewPrinter(language.English).Sprint(number.Decimal(float64(n), number.MaxFractionDigits(decimals)))
}

// Count writes "1 title" or "1,200 titles", for a noun whose plural adds an s.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return formatNumber(n) + " " + noun
}

// calendarDay writes t's date in the time zone of now.
func calendarDay(t, now time.Time) string { return t.In(now.Location()).Format("2 Jan 2006") }

// relative writes "3 hours ago" or "in 2 days", and a date for anything over a month away.
func relative(t, now time.Time) string {
	const day = 24 * time.Hour
	var text string
	switch gap := now.Sub(t).Abs(); {
	case gap < time.Minute && t.After(now.Add(time.Second)):
		return "within a minute"
	case gap < time.Minute:
		return "just now"
	case gap.Round(time.Minute) < time.Hour:
		text = Count(int(gap.Round(time.Minute)/time.Minute), "minute")
	case gap.Round(time.Hour) < day:
		text = Count(int(gap.Round(time.Hour)/time.Hour), "hour")
	case gap <= 31*day:
		text = Count(int(gap.Round(day)/day), "day")
	default:
		return calendarDay(t, now)
	}
	if t.After(now) {
		return "in " + text
	}
	return text + " ago"
}

// libraryOptions offers libraries by code, indented to show the tree.
func libraryOptions(tree catalog.Tree) []choice {
	options := make([]choice, len(tree))
	for i, library := range tree {
		options[i] = choice{Value: library.Code, Label: strings.Repeat("\u00a0", 3*max(0, library.Depth-tree[0].Depth)) + library.Name}
	}
	return options
}
