package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/ranking"
)

const (
	laurelDatabase = "laurel"
	jobMemoryLimit = 1000 * megabyte
)

func (b *bench) generate(ctx context.Context) error {
	b.manifest.Generated = false
	l := b.manifest.Library
	if err := errors.Join(b.save(), l.Write(ctx, b.path(filesFolder)), l.WriteText(ctx, b.path(textFolder))); err != nil {
		return err
	}
	// An empty list keeps the starter badges out of the first import, whose baseline rates nothing.
	if err := writeBadges(b.path(filesFolder, "badges.json"), nil); err != nil {
		return err
	}
	b.manifest.Generated = true
	return b.save()
}

func writeBadges(path string, badges []ranking.Badge) error {
	text, err := ranking.FormatBadges(badges)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o600)
}

// badges are the starter badges, and the one for loans again at a branch. That one
// looks back five years, so that it reads the same loans as the bare GROUP BY.
func badges() (all []ranking.Badge, consortium, branch ranking.Badge) {
	all = ranking.StarterBadges(synthetic.Top)
	for i, badge := range all {
		if badge.Parameter == ranking.Circulations {
			all[i].AgeHorizon = ranking.MustInterval("5 years")
			consortium = all[i]
		}
	}
	branch = consortium
	branch.Name, branch.Scope = "Borrowed here", synthetic.Branch
	return append(all, branch), consortium, branch
}

func (b *bench) firstImport(ctx context.Context) error {
	b.manifest.Import, b.manifest.Nights = 0, 0
	all, _, _ := badges()
	if err := errors.Join(b.save(), b.recreate(ctx, laurelDatabase), writeBadges(b.path("badges.json"), all)); err != nil {
		return err
	}
	imported, err := b.laurel(ctx, "import", b.path(filesFolder))
	if err != nil {
		return err
	}
	if b.manifest.Baseline > 0 {
		b.report.atMost("First import, against COPY, to_tsvector and a GIN build"+b.measuredEarlier("baseline"), imported.took, b.manifest.Baseline, 3)
	} else {
		b.report.add(row{work: "First import", laurel: duration(imported.took)})
	}
	b.report.memory("first import", imported.peak, jobMemoryLimit)

	rated, err := b.laurel(ctx, "import", b.path("badges.json"))
	if err != nil {
		return err
	}
	b.report.add(row{work: "First rating: the starter badges and a branch's", laurel: duration(rated.took)})

	// Otherwise autovacuum would do the same in the middle of a later measurement.
	err = b.inDatabase(laurelDatabase, func(pool *sqlx.DB) error { return execAll(ctx, pool, "VACUUM ANALYZE", "CHECKPOINT") })
	if err != nil {
		return err
	}
	b.manifest.Import = imported.took
	return b.save()
}

// nightly imports a new night's changes each time that it is run.
func (b *bench) nightly(ctx context.Context) error {
	b.manifest.Nights++
	if err := errors.Join(b.save(), b.manifest.Library.WriteNight(ctx, b.path(nightFolder), b.manifest.Nights)); err != nil {
		return err
	}
	imported, err := b.laurel(ctx, "import", b.path(nightFolder))
	if err != nil {
		return err
	}
	b.report.atMost("Nightly import that changes 1%, against the first"+b.measuredEarlier("import"), imported.took, b.manifest.Import, 0.05)
	return nil
}

// measuredEarlier is a remark for a figure that the work folder has kept from another run's stage.
func (b *bench) measuredEarlier(stage string) string {
	if slices.Contains(b.ran, stage) {
		return ""
	}
	return " (from an earlier run)"
}

// nextAsOf moves on by a day each time, so that every recalculation has scores to change, as a nightly one does.
func (b *bench) nextAsOf() (time.Time, error) {
	b.manifest.Recalculations++
	return b.manifest.Library.Now.AddDate(0, 0, b.manifest.Recalculations%300), b.save()
}
