package local

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"strings"
)

// installCommand is how to install a major version of PostgreSQL, or for 0 a
// suitable one, on a system with the given /etc/os-release.
func installCommand(system, release string, major int) string {
	version := strconv.Itoa(cmp.Or(major, defaultMajor))
	family := distributions(release)
	choose := func(usual, exact string) string {
		if major == 0 {
			return usual
		}
		return exact
	}
	switch {
	case system == "darwin":
		return "brew install postgresql@" + version
	case system == "windows":
		return "winget install PostgreSQL.PostgreSQL." + version
	case system == "freebsd":
		return "sudo pkg install postgresql" + version + "-server"
	case slices.Contains(family, "rhel"):
		return "sudo dnf module install postgresql:" + choose("16", version) + "/server"
	case slices.Contains(family, "fedora"):
		return "sudo dnf install postgresql" + choose("", version) + "-server"
	case slices.Contains(family, "suse"):
		return "sudo zypper install postgresql" + choose("", version) + "-server"
	case slices.Contains(family, "alpine"):
		return "sudo apk add postgresql" + choose("", version)
	case slices.Contains(family, "arch"):
		return "sudo pacman -S postgresql" + choose("", "-old-upgrade")
	default:
		return "sudo apt-get install postgresql" + choose("", "-"+version)
	}
}

// distributions lists the distribution that an os-release file names, and those it is like.
func distributions(release string) []string {
	var names []string
	for line := range strings.Lines(release) {
		if key, value, _ := strings.Cut(line, "="); key == "ID" || key == "ID_LIKE" {
			names = append(names, strings.Fields(strings.Trim(value, "\"'\n"))...)
		}
	}
	return names
}

func osRelease() string {
	text, _ := os.ReadFile("/etc/os-release")
	return string(text)
}
