package monitor

import (
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"laurel/db/catalog"
)

// stored reads the metrics of jobs and data from the database, so that every
// process reports the same, whichever process or command did the work.
type stored struct {
	Config
	up, badges, tasks, importFailed, imported, newest *prometheus.Desc
}

func newStored(config Config) stored {
	describe := func(name, help string, labels ...string) *prometheus.Desc {
		return prometheus.NewDesc("laurel_"+name, help, labels, nil)
	}
	return stored{
		Config:       config,
		up:           describe("database_up", "Whether the primary database answered this scrape."),
		badges:       describe("badges", "Badges, by how their calculation stands.", "state"),
		tasks:        describe("task_finished_timestamp_seconds", "When a periodic job last ended, well or badly.", "task"),
		importFailed: describe("last_import_failed", "Whether the latest import or sync to end, dry runs aside, failed."),
		imported:     describe("data_imported_timestamp_seconds", "When an import last brought this kind of data.", "kind"),
		newest:       describe("data_newest_timestamp_seconds", "The time of the latest loan, hold or use.", "kind"),
	}
}

func (s stored) Describe(out chan<- *prometheus.Desc) {
	for _, metric := range []*prometheus.Desc{s.up, s.badges, s.tasks, s.importFailed, s.imported, s.newest} {
		out <- metric
	}
}

func (s stored) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	err := errors.Join(s.collectBadges(ctx, out), s.collectTasks(ctx, out), s.collectImports(ctx, out), s.collectFreshness(ctx, out))
	if err != nil {
		s.Log.Debug("metrics were sent incomplete", "error", err)
	}
	gauges(out).truth(s.up, err == nil)
}

func (s stored) collectBadges(ctx context.Context, out gauges) error {
	badges, err := s.Store.Badges(ctx)
	if err != nil {
		return err
	}
	counts := map[catalog.BadgeState]float64{}
	for _, badge := range badges {
		counts[badge.State(s.Now())]++
	}
	for state, label := range map[catalog.BadgeState]string{
		catalog.BadgeFailed: "failed", catalog.BadgeRunning: "running", catalog.BadgeQueued: "queued", catalog.BadgeCurrent: "current",
	} {
		out.number(s.badges, counts[state], label)
	}
	return nil
}

func (s stored) collectTasks(ctx context.Context, out gauges) error {
	runs, err := s.Store.TaskRuns(ctx)
	for _, run := range runs {
		out.moment(s.tasks, run.Finished, run.Name)
	}
	return err
}

func (s stored) collectImports(ctx context.Context, out gauges) error {
	const lookBack = 20
	imports, err := s.Store.Imports(ctx, 0, lookBack)
	for _, entry := range imports {
		if !entry.Settings.DryRun && entry.State != catalog.ImportRunning {
			out.truth(s.importFailed, entry.State == catalog.ImportFailed)
			break
		}
	}
	return err
}

func (s stored) collectFreshness(ctx context.Context, out gauges) error {
	kinds, err := s.Store.Freshness(ctx)
	for _, kind := range kinds {
		out.moment(s.imported, kind.Imported, string(kind.Kind))
		out.moment(s.newest, kind.Newest, string(kind.Kind))
	}
	return err
}

// gauges is where a scrape's values go.
type gauges chan<- prometheus.Metric

func (g gauges) number(metric *prometheus.Desc, value float64, labels ...string) {
	g <- prometheus.MustNewConstMetric(metric, prometheus.GaugeValue, value, labels...)
}

func (g gauges) truth(metric *prometheus.Desc, is bool) {
	var value float64
	if is {
		value = 1
	}
	g.number(metric, value)
}

// moment leaves out the zero time.
func (g gauges) moment(metric *prometheus.Desc, at time.Time, label string) {
	if !at.IsZero() {
		g.number(metric, float64(at.Unix()), label)
	}
}
