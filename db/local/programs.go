package local

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

const oldestMajor = 15

// usualFolders are where packages put PostgreSQL's programs without adding them to PATH.
var usualFolders = []string{
	"/usr/lib/postgresql/*/bin",         // Debian, Ubuntu
	"/usr/pgsql-*/bin",                  // RHEL, Rocky, AlmaLinux
	"/usr/libexec/postgresql*",          // Alpine
	"/usr/lib/postgresql*/bin",          // SUSE
	"/opt/homebrew/opt/postgresql*/bin", // Homebrew
	"/usr/local/opt/postgresql*/bin",
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	"/usr/local/pgsql/bin", // built from source
	`C:\Program Files\PostgreSQL\*\bin`,
}

// finder looks for PostgreSQL's programs.
type finder struct {
	folders    []string // that may hold them
	cache      string   // where downloads are kept; empty to make none
	repository string   // where they come from
}

// installation is a folder of programs.
type installation struct {
	bin   string
	major int
}

func newFinder(binDir string) finder {
	if binDir != "" {
		if absolute, err := filepath.Abs(binDir); err == nil {
			binDir = absolute
		}
		return finder{folders: []string{binDir}}
	}
	f := finder{folders: filepath.SplitList(os.Getenv("PATH")), cache: cacheDir(), repository: mavenCentral}
	for _, pattern := range usualFolders {
		matches, _ := filepath.Glob(pattern)
		f.folders = append(f.folders, matches...)
	}
	return f
}

// find returns the folder of the programs of a major version; for 0, of the newest.
func (f finder) find(ctx context.Context, major int, log *slog.Logger) (string, error) {
	found := installationsIn(ctx, f.folders)
	if f.cache != "" {
		found = append(found, installationsIn(ctx, f.downloaded())...)
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	found = slices.DeleteFunc(found, func(i installation) bool { return i.major < oldestMajor })
	for _, i := range found {
		if major == 0 || i.major == major {
			return i.bin, nil
		}
	}
	if len(found) > 0 {
		return "", fmt.Errorf(`the data folder was made by PostgreSQL %[1]d, which is not installed; PostgreSQL %[2]d is, but cannot read it.
Nothing has been changed. To go on as before, install PostgreSQL %[1]d again:
    %[3]s
To move to PostgreSQL %[2]d, do that first, then run "laurel backup FILE", then "laurel restore FILE" with a new --data-dir`,
			major, found[0].major, installCommand(runtime.GOOS, osRelease(), major))
	}
	why := "PostgreSQL was not found in " + strings.Join(f.folders[:min(len(f.folders), 1)], "")
	if f.cache != "" {
		bin, err := f.download(ctx, major, log)
		if err == nil || ctx.Err() != nil {
			return bin, err
		}
		why = fmt.Sprintf("PostgreSQL is not installed, and could not be downloaded (%v)", err)
	}
	return "", fmt.Errorf("%s.\nLaurel needs version %d or later. Install it with:\n    %s\nor name a running server with --database-url",
		why, oldestMajor, installCommand(runtime.GOOS, osRelease(), major))
}

var versionNumber = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// installationsIn lists the folders that hold a working server, newest first.
func installationsIn(ctx context.Context, folders []string) []installation {
	var found []installation
	for _, folder := range folders {
		if !filepath.IsAbs(folder) {
			continue // what runs must not depend on the current folder
		}
		control, err := exec.LookPath(filepath.Join(folder, "pg_ctl"))
		if err == nil {
			// A folder on PATH may hold links to only some of the programs.
			control, err = filepath.EvalSymlinks(control)
		}
		bin := filepath.Dir(control)
		if err != nil || !hasPrograms(bin) {
			continue
		}
		output, _ := exec.CommandContext(ctx, control, "--version").Output()
		if match := versionNumber.FindSubmatch(output); match != nil {
			major, _ := strconv.Atoi(string(match[1]))
			found = append(found, installation{bin, major})
		}
	}
	slices.SortStableFunc(found, func(a, b installation) int { return cmp.Compare(b.major, a.major) })
	return found
}

// hasPrograms asks for the server too, since client packages bring the other two without it.
func hasPrograms(bin string) bool {
	return !slices.ContainsFunc([]string{"pg_ctl", "initdb", "postgres"}, func(program string) bool {
		_, err := exec.LookPath(filepath.Join(bin, program))
		return err != nil
	})
}
