package staff

import (
	"strings"

	"laurel/views/ui"
)

type navLink struct {
	path, label string
	icon        ui.Shape
}

// staffLinks are shown to everyone who is signed in.
var staffLinks = []navLink{
	{"/staff", "Home", iconHome},
	{"/staff/badges", "Badges", iconBadge},
	{OnlinePath, "Online use", ui.Tablet},
	{ListsPath, "Lists", ui.Bookmark},
	{"/staff/lab", "Ranking lab", iconFlask},
	{"/staff/checks", "Saved checks", ui.Check},
}

// adminLinks are shown to administrators.
var adminLinks = []navLink{
	{ImportsPath, "Import", ui.Upload},
	{"/staff/settings", "Settings", ui.Sliders},
	{"/staff/appearance", "Appearance", ui.Globe},
	{"/staff/users", "Users", ui.Person},
	{"/staff/audit", "Audit log", ui.Clock},
}

const (
	iconFlask ui.Shape = "M9 3h6M10 3v6l-5.5 11h15L14 9V3M7 15h10"
	iconHome  ui.Shape = "M4 11l8-7 8 7v9h-5v-6H9v6H4Z"
	iconBadge ui.Shape = "M6 9a6 6 0 1 0 12 0A6 6 0 1 0 6 9M8.5 14 7 21l5-2.5 5 2.5-1.5-7"
)

func (l navLink) isCurrent(path string) bool {
	return path == l.path || (l.path != "/staff" && strings.HasPrefix(path, l.path+"/"))
}
