package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestVersionNeedsNoDatabase(t *testing.T) {
	if got := onDatabase(t, "not a URL").ok("version"); !strings.HasPrefix(got, "laurel development") {
		t.Errorf("version printed %q", got)
	}
}

func TestWrongUsageExitsWithTwo(t *testing.T) {
	for want, args := range map[string][]string{
		"Usage: laurel":      {},
		"frobnicate":         {"frobnicate"},
		"unknown flag":       {"version", "--frobnicate"},
		"is not a time zone": {"version", "--timezone", "Mars/Olympus"},
	} {
		if r := (program{t: t}).expect(statusUsage, args...); !strings.Contains(r.stderr, want) || r.stdout != "" {
			t.Errorf("laurel %v printed %+v, want %q on standard error", args, r, want)
		}
	}
}

func TestFlagsHaveEnvironmentVariables(t *testing.T) {
	laurel := program{t: t}.withEnv("LAUREL_TIMEZONE=Mars/Olympus")
	laurel.expect(statusUsage, "version")
	laurel.ok("version", "--timezone", "Europe/Paris")
	help := laurel.ok("--help")
	for _, variable := range []string{"LAUREL_DATABASE_URL", "LAUREL_DATA_DIR", "LAUREL_TIMEZONE"} {
		if !strings.Contains(help, variable) {
			t.Errorf("the help does not name %s", variable)
		}
	}
}

func TestExitStatusFollowsTheError(t *testing.T) {
	for want, err := range []error{nil, errors.New("broken"), usageError("wrong"), fmt.Errorf("import: %w", errRejected)} {
		if got := report(t.Context(), new(strings.Builder), err); got != want {
			t.Errorf("%v gives status %d, want %d", err, got, want)
		}
	}
}
