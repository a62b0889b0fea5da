package staff

import (
	"slices"
	"time"

	"laurel/db/catalog"
)

// HideChecklistPath is where the checklist's button posts.
const HideChecklistPath = "/staff/checklist/hide"

// Checklist is how far a new site has been set up.
type Checklist struct {
	Imported   []catalog.Freshness
	Appearance catalog.Appearance
	Libraries  catalog.Tree
	LastBackup time.Time
}

// checklistStep is done on the page at path, or on the server with command.
type checklistStep struct {
	title, why    string
	path, command string
	done          bool
}

func (c Checklist) steps() []checklistStep {
	look := c.Appearance
	return []checklistStep{
		{
			title: "Load your records", why: "MARC or a spreadsheet, with the copies. Patrons can then search.",
			path: ImportsPath, done: c.hasAny(catalog.Records),
		},
		{
			title: "Load usage", why: "Loans, holds or COUNTER reports tell the search what is popular. No patron’s details are kept.",
			path: ImportsPath, done: c.hasAny(catalog.Loans, catalog.LoanCounts, catalog.Holds, catalog.Uses, catalog.OnlineUse),
		},
		{
			title: "Add a hold link", why: "It takes patrons to your library system to place a hold.",
			path: "/staff/appearance#hold", done: look.Hold != "" || slices.ContainsFunc(c.Libraries, hasHoldLink),
		},
		{
			title: "Add your name, logo or colour", why: "The catalogue then looks like part of your own site.",
			path: "/staff/appearance", done: look.Name != "" || look.Logo != "" || look.Accent != "" || look.CSS != "",
		},
		{
			title: "Make a backup", why: "Run this on the server, and then every night:",
			command: "laurel backup FILE", done: !c.LastBackup.IsZero(),
		},
	}
}

func hasHoldLink(library catalog.Library) bool { return library.Hold != "" }

func (c Checklist) hasAny(kinds ...catalog.DataKind) bool {
	return slices.ContainsFunc(c.Imported, func(f catalog.Freshness) bool { return slices.Contains(kinds, f.Kind) })
}

func (c Checklist) stepsDone() int {
	return len(slices.DeleteFunc(c.steps(), func(s checklistStep) bool { return !s.done }))
}

// Complete reports whether every step is done.
func (c Checklist) Complete() bool { return c.stepsDone() == len(c.steps()) }
