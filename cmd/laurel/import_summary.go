package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"laurel/db/catalog"
)

// rejectsShown is how many of each file's rejects are printed.
const rejectsShown = 20

// printImport says what each file was taken for, and what became of its rows.
func printImport(out io.Writer, report catalog.ImportReport) {
	for _, file := range report.Files {
		fmt.Fprintf(out, "%s: %s\n", printable(file.Name), file.Format)
		var ignored []string
		for _, column := range file.Columns {
			if column.As == "" {
				ignored = append(ignored, column.Header)
			}
		}
		if len(ignored) > 0 {
			fmt.Fprintf(out, "  columns ignored: %s\n", printable(strings.Join(ignored, ", ")))
		}
		for _, notice := range file.Notices {
			fmt.Fprintf(out, "  %s\n", printable(notice.String()))
		}
		for _, cause := range file.RejectCauses {
			fmt.Fprintf(out, "  not imported: %s\n", printable(cause))
		}
	}
	for _, notice := range report.Notices {
		fmt.Fprintln(out, printable(notice.String()))
	}
	totals := report.Totals()
	if len(totals) == 0 {
		return
	}
	fmt.Fprintln(out)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "\tadded\tupdated\tunchanged\tremoved\trejected\t")
	for _, t := range totals {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t\n", t.Kind.Label(), t.Added, t.Updated, t.Unchanged, t.Removed, t.Rejected)
	}
	_ = table.Flush()
	fmt.Fprintln(out)
}

// printRejects lists the first of each file's rejects. saved names the file that has them all, if one does.
func printRejects(out io.Writer, report catalog.ImportReport, saved string) {
	shown, perFile := 0, map[string]int{}
	for _, reject := range report.Rejects {
		perFile[reject.File]++
		if perFile[reject.File] <= rejectsShown {
			fmt.Fprintf(out, "rejected: %s\n", printable(reject.String()))
			shown++
		}
	}
	switch more := report.Rejected() - shown; {
	case more > 0 && saved != "":
		fmt.Fprintf(out, "and %d more; see %s\n", more, saved)
	case more > 0:
		fmt.Fprintf(out, "and %d more; --rejects FILE lists them, and so does the staff Import page\n", more)
	}
}

// printable keeps a file's control characters from reaching the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
