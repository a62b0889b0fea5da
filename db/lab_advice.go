package db

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
)

const auditLab catalog.AuditKind = "Ranking lab"

// ApplyAdvice makes all of a test's recommended changes, or none. It is a Conflict
// if anything that the test relied on has been edited since.
func (s labStore) ApplyAdvice(ctx context.Context, id catalog.LabRunID, now time.Time) error {
	return s.withLabRun(ctx, id, func(tx *sqlx.Tx, run catalog.LabRun) error {
		switch {
		case run.Advice() == nil:
			return catalog.Errorf(catalog.Invalid, "This test recommends no change.")
		case !run.Applied.IsZero():
			return catalog.Errorf(catalog.Conflict, "This recommendation has been applied already.")
		}
		live, err := lockSettings(ctx, tx)
		if err != nil {
			return err
		}
		if what := live.differsFrom(run); what != "" {
			return catalog.Errorf(catalog.Conflict, "Nothing was applied, because %s since this test. Run a new test.", what)
		}
		if _, err := tx.ExecContext(ctx, `UPDATE lab_runs SET applied = $2 WHERE id = $1`, id, now); err != nil {
			return err
		}
		return live.change(ctx, tx, run.ID, "applied", run.Advice())
	})
}

// UndoAdvice puts back what ApplyAdvice changed, and leaves other edits alone. It is
// a Conflict if one of those settings has been given yet another value since.
func (s labStore) UndoAdvice(ctx context.Context, id catalog.LabRunID) error {
	return s.withLabRun(ctx, id, func(tx *sqlx.Tx, run catalog.LabRun) error {
		if run.Applied.IsZero() {
			return catalog.Errorf(catalog.Conflict, "This recommendation is not applied.")
		}
		live, err := lockSettings(ctx, tx)
		if err != nil {
			return err
		}
		var changes []catalog.SettingChange
		for _, change := range run.Advice() {
			switch value, exists := live.value(change); {
			case !exists || value == change.From:
				// Deleted, or put back by hand.
			case value != change.To:
				return catalog.Errorf(catalog.Conflict, "Nothing was undone, because “%s” has since been changed to %s.", change.Label(), change.Spell(value))
			default:
				changes = append(changes, change.Reversed())
			}
		}
		if _, err := tx.ExecContext(ctx, `UPDATE lab_runs SET applied = NULL WHERE id = $1`, id); err != nil {
			return err
		}
		return live.change(ctx, tx, run.ID, "undone", changes)
	})
}

// liveSettings are the flags and badges, which nobody else can change until the transaction ends.
type liveSettings struct {
	flags  catalog.Flags
	tree   catalog.Tree
	badges []catalog.Badge
}

func lockSettings(ctx context.Context, tx *sqlx.Tx) (d liveSettings, err error) {
	if err = lockInTx(ctx, tx, lockFlags); err != nil {
		return d, err
	}
	if _, err = tx.ExecContext(ctx, `SELECT FROM badges ORDER BY id FOR UPDATE`); err != nil {
		return d, err
	}
	settings, err := ReadSettings(ctx, tx)
	if err != nil {
		return d, err
	}
	if d.flags, err = settings.Flags(); err != nil {
		return d, err
	}
	if d.tree, err = ReadLibraries(ctx, tx); err != nil {
		return d, err
	}
	d.badges, err = ReadBadges(ctx, tx)
	return d, err
}

// differsFrom names something that bears on ranking and is not as the test found it.
func (d liveSettings) differsFrom(run catalog.LabRun) string {
	tested, inForce := run.Report.Badges, catalog.InForce(d.badges, d.tree, run.Library)
	for _, badge := range inForce {
		i := slices.IndexFunc(tested, func(b catalog.BadgeEffect) bool { return b.ID == badge.ID })
		if i < 0 {
			return "the badge “" + badge.Name + "” has been added"
		}
		if len(catalog.CompareBadges(scoringFields(tested[i].Badge), scoringFields(badge.Badge))) > 0 {
			return "the badge “" + badge.Name + "” has been changed"
		}
	}
	switch {
	case len(inForce) != len(tested):
		return "a badge has been removed"
	case d.flags.MPIM != run.Report.MPIM:
		return "the multiplier has been changed"
	case (d.flags.DefaultSort == ranking.ByPopularity) != (run.Report.Current.Sort == ranking.ByPopularity):
		return "the default sort has been changed"
	}
	return ""
}

// scoringFields is a badge without the fields that have no bearing on its scores.
func scoringFields(b ranking.Badge) ranking.Badge {
	b.Name, b.Description, b.Shelf, b.RecalculationInterval = "", "", false, ranking.Interval{}
	return b
}

func (d liveSettings) badge(id catalog.BadgeID) *catalog.Badge {
	if i := slices.IndexFunc(d.badges, func(b catalog.Badge) bool { return b.ID == id }); i >= 0 {
		return &d.badges[i]
	}
	return nil
}

func (d liveSettings) value(change catalog.SettingChange) (value float64, exists bool) {
	switch badge := d.badge(change.BadgeID); {
	case change.Dial == catalog.DialMPIM:
		return d.flags.MPIM, true
	case badge == nil:
		return 0, false
	case change.Dial == catalog.DialWeight:
		return float64(badge.Weight), true
	default:
		return badge.Percentile, true
	}
}

// change makes the changes as an editor would, so that each is audited and its badge recalculated.
func (d liveSettings) change(ctx context.Context, tx *sqlx.Tx, run catalog.LabRunID, action string, changes []catalog.SettingChange) error {
	entry := catalog.AuditEntry{Kind: auditLab, Subject: fmt.Sprintf("Recommendation of test %d", run), Action: action}
	for _, change := range changes {
		from, to := change.Spell(change.From), change.Spell(change.To)
		entry.Changes.Note(change.Label(), from, to)
		var err error
		switch badge := d.badge(change.BadgeID); change.Dial {
		case catalog.DialMPIM:
			err = changeFlag(ctx, tx, catalog.FlagMPIM, from, to)
		case catalog.DialWeight:
			badge.Weight = int(change.To)
			*badge, err = saveBadge(ctx, tx, *badge)
		case catalog.DialPercentile:
			badge.Percentile = change.To
			*badge, err = saveBadge(ctx, tx, *badge)
		}
		if err != nil {
			return err
		}
	}
	return writeAudit(ctx, tx, entry)
}
