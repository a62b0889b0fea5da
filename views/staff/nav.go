package staff

import (
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/views/ui"
)

type navLink struct {
	path, label string
	icon        ui.Shape
	audience    navAudience
}

// navAudience says who is shown a link.
type navAudience int

const (
	forStaff navAudience = iota
	forAdmins
)

// navGroup is a part of the menu.
type navGroup struct {
	heading string
	links   []navLink
}

// menu is the staff menu. Users see the links that they may follow, and the groups that have any.
var menu = []navGroup{
	{"", []navLink{
		{"/staff", "Home", iconHome, forStaff},
	}},
	{"Searches", []navLink{
		{InsightsPath, "Search insights", ui.Search, forStaff},
		{SearchRulesPath, "Synonyms and pins", ui.Pin, forStaff},
		{"/staff/checks", "Saved checks", ui.Check, forStaff},
	}},
	{"Ranking", []navLink{
		{BadgesPath, "Badges", iconBadge, forStaff},
		{"/staff/lab", "Ranking lab", iconFlask, forStaff},
		{"/staff/settings", "Settings", ui.Sliders, forAdmins},
	}},
	{"Display", []navLink{
		{ListsPath, "Lists", ui.Bookmark, forStaff},
		{ShelvesPath, "Home page shelves", ui.Book, forStaff},
		{"/staff/appearance", "Appearance", ui.Globe, forAdmins},
	}},
	{"Collection", []navLink{
		{ReportsPath, "Reports", iconChart, forStaff},
		{OnlinePath, "Online use", ui.Tablet, forStaff},
		{WorksPath, "Works", ui.Box, forStaff},
		{LibrariesPath, "Libraries", ui.Pin, forStaff},
	}},
	{"Administration", []navLink{
		{ImportsPath, "Import", ui.Upload, forAdmins},
		{ConnectionsPath, "Connections", iconPlug, forAdmins},
		{"/staff/users", "Users", ui.Person, forAdmins},
		{"/staff/audit", "Audit log", ui.Clock, forAdmins},
	}},
}

func (g navGroup) linksFor(user catalog.User) []navLink {
	return slices.DeleteFunc(slices.Clone(g.links), func(l navLink) bool { return l.audience == forAdmins && !user.IsAdmin() })
}

const (
	iconMenu  ui.Shape = "M4 6h16M4 12h16M4 18h16"
	iconChart ui.Shape = "M4 4v16h16M9 16v-5M14 16V7M19 16v-3"
	iconFlask ui.Shape = "M9 3h6M10 3v6l-5.5 11h15L14 9V3M7 15h10"
	iconHome  ui.Shape = "M4 11l8-7 8 7v9h-5v-6H9v6H4Z"
	iconBadge ui.Shape = "M6 9a6 6 0 1 0 12 0A6 6 0 1 0 6 9M8.5 14 7 21l5-2.5 5 2.5-1.5-7"
)

func (l navLink) isCurrent(path string) bool {
	return path == l.path || (l.path != "/staff" && strings.HasPrefix(path, l.path+"/"))
}
