package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/lab"
	"laurel/jobs/rating"
)

type recalcCommand struct {
	All   bool   `xor:"which" help:"Every badge, due or not."`
	Badge string `xor:"which" placeholder:"NAME" help:"The badges of this name, due or not."`
	AsOf  string `placeholder:"TIME" help:"Rate the catalogue as it stood then, such as 2026-06-15 or 2026-06-15T12:00:00Z."`
}

func (c *recalcCommand) Run(ctx context.Context, a *app) error {
	asOf, err := a.parseTime("--as-of", c.AsOf)
	if err != nil {
		return err
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	calculator := rating.Calculator{Store: store, Zone: a.Zone, Now: a.Now}
	request := rating.Request{Choose: calculator.Due, AsOf: asOf, Wait: true}
	if c.All || c.Badge != "" {
		chosen, err := badgesNamed(ctx, store, c.Badge)
		if err != nil {
			return err
		}
		request.Choose = func(badge catalog.Badge) bool {
			return slices.ContainsFunc(chosen, func(b catalog.Badge) bool { return b.ID == badge.ID })
		}
	}
	results, err := calculator.Recalculate(ctx, request)
	failed := printRuns(a.Stdout, results)
	if err == nil && len(results) > 0 {
		// No server may be running jobs. The scores are stored, so a fault here is not the command's failure.
		if err := (lab.Lab{Store: store, Zone: a.Zone, Now: a.Now}).RerunChecks(ctx); err != nil {
			a.Log.Warn("could not rerun the saved checks", "error", err)
		}
	}
	switch {
	case err != nil:
		return err
	case failed > 0 && failed < len(results):
		fmt.Fprintf(a.Stderr, "laurel: %d of %d badges failed, and keep their old scores\n", failed, len(results))
		return errRejected
	case failed > 0:
		return errors.New("every badge failed, and keeps its old scores")
	case len(results) == 0 && c.All:
		fmt.Fprintln(a.Stdout, "There are no badges yet.")
	case len(results) == 0:
		fmt.Fprintln(a.Stdout, "No badge is due. Use --all or --badge to recalculate regardless.")
	}
	return nil
}

// printRuns says how each badge fared, and counts the failures.
func printRuns(out io.Writer, results []rating.Result) (failed int) {
	for _, r := range results {
		fmt.Fprintf(out, "%s (%s): ", r.Badge.Name, r.Badge.Scope)
		if stats := r.Run.Statistics; r.Run.Failure == "" {
			fmt.Fprintf(out, "earned by %d of %d records with a value, in %s\n",
				stats.Earners, stats.Count+stats.Discarded, r.Run.Finished.Sub(r.Run.Started).Round(time.Millisecond))
		} else {
			fmt.Fprintf(out, "failed: %s\n", r.Run.Failure)
			failed++
		}
	}
	return failed
}

// badgesNamed lists the badges of that name, in any scope; or with no name, all of them.
func badgesNamed(ctx context.Context, store *db.Store, name string) ([]catalog.Badge, error) {
	badges, err := store.Badges(ctx)
	if err != nil || name == "" {
		return badges, err
	}
	badges = slices.DeleteFunc(badges, func(b catalog.Badge) bool { return !strings.EqualFold(b.Name, strings.TrimSpace(name)) })
	if len(badges) == 0 {
		return nil, fmt.Errorf("there is no badge named %q; \"laurel export badges\" lists them", name)
	}
	return badges, nil
}

// parseTime reads a flag's date or time, in the library's zone unless it has its own. Empty is the zero time.
func (a *app) parseTime(flag, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, clock := range []string{"", "T15:04", "T15:04:05"} {
		for _, zone := range []string{"", "Z07:00", "Z07"} {
			if t, err := time.ParseInLocation(time.DateOnly+clock+zone, strings.Replace(text, " ", "T", 1), a.Zone); err == nil {
				return t, nil
			}
		}
	}
	return time.Time{}, usageError(fmt.Sprintf("%s: %q is not a date; write it like 2026-06-15 or 2026-06-15T12:00:00Z", flag, text))
}
