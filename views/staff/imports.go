package staff

import (
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/views/ui"
)

// ImportsPath is the address of the Import page.
const ImportsPath = "/staff/import"

// MaxUploadBytes is the most that the Import page takes at once.
const MaxUploadBytes = 1 << 30

// ImportPath is the address of one import.
func ImportPath(id catalog.ImportID) string { return fmt.Sprintf("%s/%d", ImportsPath, id) }

// ImportList is the Import page.
type ImportList struct {
	Form      Form
	Libraries catalog.Tree
	History   []catalog.Import
	Mappings  []catalog.SavedMapping
	More      bool // there are older ones
}

// ImportDetails is the page of one import.
type ImportDetails struct {
	catalog.Import
	Rejects   []catalog.Reject // the first few
	Mine      bool             // its files are held, and this browser has their key
	Form      Form             // its settings
	Libraries catalog.Tree
}

// importOutcome says in a word or two how an import stands.
func importOutcome(entry catalog.Import) (string, ui.Tone) {
	switch rejected := entry.Report.Rejected(); {
	case entry.State == catalog.ImportRunning && entry.Settings.DryRun:
		return "Checking", ui.ToneInfo
	case entry.State == catalog.ImportRunning:
		return "Importing", ui.ToneInfo
	case entry.Held == catalog.DecisionPending:
		return "Held", ui.ToneWarning
	case entry.Held != "":
		return capitalised(string(entry.Held)), ui.ToneInfo
	case entry.State == catalog.ImportFailed:
		return "Failed", ui.ToneError
	case entry.Confirmable():
		return "Not confirmed yet", ui.ToneWarning
	case entry.Settings.DryRun:
		return "Dry run", ui.ToneInfo
	case rejected > 0:
		return formatNumber(rejected) + " rejected", ui.ToneWarning
	}
	return "Done", ui.ToneSuccess
}

// importNames names an import's first files.
func importNames(entry catalog.Import) string {
	const most = 3
	switch {
	case len(entry.Names) == 0:
		return fmt.Sprintf("Import %d", entry.ID)
	case len(entry.Names) > most:
		return fmt.Sprintf("%s and %s more", strings.Join(entry.Names[:most-1], ", "), formatNumber(len(entry.Names)-most+1))
	}
	return strings.Join(entry.Names, ", ")
}

// inFormWords calls options what the upload form calls them, in a message that was written for the command line.
func inFormWords(entry catalog.Import, message string) string {
	if entry.Origin != catalog.FromUpload {
		return message
	}
	return strings.NewReplacer(
		"give --date-order dmy (day first) or --date-order mdy (month first)", "choose the “Date order” under Options",
		"map its columns on the Import page, or give --mapping", "map its columns below",
		"in a mapping (on the Import page, or with --mapping)", "by mapping this file", "give --library", "choose the “Library” option",
		"--date-order", "the “Date order” option", "--library", "the “Library” option", "--encoding", "the “Character set” option",
		"--id-field", "the “MARC field of record ids” option", "--item-field", "the “MARC field of items” option",
	).Replace(message)
}

// failureWords leaves the case of most failures alone, since they may begin with a file's name.
func failureWords(entry catalog.Import) string {
	if entry.Held != "" {
		return capitalised(entry.Failure) + "."
	}
	return inFormWords(entry, entry.Failure)
}

func importOrigin(entry catalog.Import) string {
	if entry.Actor != "" {
		return "Uploaded by " + entry.Actor
	}
	return capitalised(string(entry.Origin))
}

func capitalised(ascii string) string {
	if ascii == "" {
		return ""
	}
	return strings.ToUpper(ascii[:1]) + ascii[1:]
}

func importTotal(report catalog.ImportReport) catalog.Tally {
	var total catalog.Tally
	for _, tally := range report.Totals() {
		total = total.Plus(tally)
	}
	return total
}

// importChanges sums up a tally: "12 added, 3 removed".
func importChanges(tally catalog.Tally) string {
	var parts []string
	for i, count := range []int{tally.Added, tally.Updated, tally.Removed} {
		if count > 0 {
			parts = append(parts, formatNumber(count)+" "+[]string{"added", "updated", "removed"}[i])
		}
	}
	if parts == nil {
		parts = []string{"no change"}
	}
	if tally.Rejected > 0 {
		parts = append(parts, formatNumber(tally.Rejected)+" rejected")
	}
	return strings.Join(parts, ", ")
}

// lastRealImport passes over dry runs and imports that have not ended.
func lastRealImport(latest []catalog.Import) (catalog.Import, bool) {
	i := slices.IndexFunc(latest, func(e catalog.Import) bool { return !e.Settings.DryRun && e.State != catalog.ImportRunning })
	if i < 0 {
		return catalog.Import{}, false
	}
	return latest[i], true
}

// heldImport finds an import that waits for a decision.
func heldImport(latest []catalog.Import) (catalog.Import, bool) {
	if i := slices.IndexFunc(latest, func(e catalog.Import) bool { return e.Held == catalog.DecisionPending }); i >= 0 {
		return latest[i], true
	}
	return catalog.Import{}, false
}

func importSettingsInUse(form Form) bool {
	for _, name := range []string{"source", "library", "date_order", "encoding", "id_field", "item_field", "show_lost", "replace"} {
		if form.Get(name) != "" {
			return true
		}
	}
	return false
}

func dateOrderOptions() []choice {
	return []choice{{Label: "As the file shows"}, {Value: "dmy", Label: "Day first (31/03/2024)"}, {Value: "mdy", Label: "Month first (03/31/2024)"}}
}
