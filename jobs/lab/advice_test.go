package lab

import (
	"fmt"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs/lab/labtest"
)

// advised is a finished test that recommends a change to each kind of setting.
type advised struct {
	Lab
	t   *testing.T
	run catalog.LabRun
}

func newAdvised(t *testing.T) advised {
	t.Helper()
	l := newLab(t, labtest.Files("long"))
	id := queue(t, l)
	check(t, l.runQueued(t.Context()))
	run := must(l.Store.LabRun(t.Context(), id))(t)
	badge := run.Report.Badges[0].ID
	run.Report.Recommendation.Changes = append(run.Advice(),
		catalog.SettingChange{Dial: catalog.DialWeight, BadgeID: badge, Badge: "Borrowed", From: 1, To: 4},
		catalog.SettingChange{Dial: catalog.DialPercentile, BadgeID: badge, Badge: "Borrowed", From: 0, To: 75})
	check(t, l.Store.UpdateLabRun(t.Context(), run))
	return advised{l, t, run}
}

func (a advised) apply() error {
	return a.Store.ApplyAdvice(db.WithActor(a.t.Context(), "ann"), a.run.ID, a.Now())
}

func (a advised) undo() error {
	return a.Store.UndoAdvice(db.WithActor(a.t.Context(), "bob"), a.run.ID)
}

func (a advised) edit(change func(*catalog.Badge)) {
	badge := must(a.Store.Badge(a.t.Context(), a.run.Report.Badges[0].ID))(a.t)
	change(&badge)
	must(a.Store.SaveBadge(a.t.Context(), badge))(a.t)
}

// expect checks that an action was refused in these words, or with none that it succeeded, and what the settings then are.
func (a advised) expect(err error, refusal, settings string) {
	a.t.Helper()
	if (err != nil) != (refusal != "") || err != nil && (catalog.KindOf(err) == catalog.Internal || !strings.Contains(err.Error(), refusal)) {
		a.t.Fatalf("got %v, want %q", err, refusal)
	}
	badge := must(a.Store.Badge(a.t.Context(), a.run.Report.Badges[0].ID))(a.t)
	if got := fmt.Sprint(must(a.Store.Flags(a.t.Context()))(a.t).MPIM, badge.Weight, badge.Percentile, badge.Discard); got != settings {
		a.t.Fatalf("the multiplier, weight, percentile and discard are %s, want %s", got, settings)
	}
}

func TestApplyAndUndo(t *testing.T) {
	t.Parallel()
	a := newAdvised(t)
	a.expect(a.undo(), "not applied", "1.1 1 0 0")
	a.edit(func(b *catalog.Badge) { b.Name = "Renamed" })
	a.expect(a.apply(), "", "1.5 4 75 0")
	a.expect(a.apply(), "already", "1.5 4 75 0")
	a.expect(a.Store.DeleteLabRun(t.Context(), a.run.ID), "kept", "1.5 4 75 0")
	a.expect(a.undo(), "", "1.1 1 0 0")

	log := must(a.Store.AuditLog(t.Context(), catalog.AuditFilter{Kind: "Ranking lab"}))(t)
	if len(log) != 3 || fmt.Sprintln(log[0].Actor, log[0].Action, log[0].Changes[2], log[1].Actor, log[1].Action, log[2].Action) !=
		"bob undone {Borrowed: percentile 75 none} ann applied requested\n" {
		t.Errorf("audit log: %+v", log)
	}
	a.expect(a.apply(), "", "1.5 4 75 0")
}

func TestApplyRefusesAfterAnEdit(t *testing.T) {
	t.Parallel()
	a := newAdvised(t)
	a.edit(func(b *catalog.Badge) { b.Discard = 2 })
	a.expect(a.apply(), "“Borrowed” has been changed", "1.1 1 0 2")
	a.edit(func(b *catalog.Badge) { b.Discard = 0 })
	check(t, a.Store.SetFlag(t.Context(), catalog.FlagMPIM, "1.3"))
	a.expect(a.apply(), "multiplier has been changed", "1.3 1 0 0")
	a.edit(func(b *catalog.Badge) { b.ID, b.Name = 0, "Copy" })
	a.expect(a.apply(), "“Copy” has been added", "1.3 1 0 0")
}

func TestUndoKeepsLaterEdits(t *testing.T) {
	t.Parallel()
	a := newAdvised(t)
	check(t, a.apply())
	a.edit(func(b *catalog.Badge) { b.Weight, b.Discard = 7, 2 })
	a.expect(a.undo(), "“Borrowed: weight” has since been changed to 7", "1.5 7 75 2")
	a.edit(func(b *catalog.Badge) { b.Weight = 1 })
	a.expect(a.undo(), "", "1.1 1 0 2")
}

func TestAnUnconfirmedProposalCannotBeApplied(t *testing.T) {
	t.Parallel()
	a := newAdvised(t)
	a.run.Report.Recommendation.Verdict = catalog.NotConfirmed
	check(t, a.Store.UpdateLabRun(t.Context(), a.run))
	a.expect(a.apply(), "recommends no change", "1.1 1 0 0")
}
