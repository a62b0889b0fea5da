package monitor

import (
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"laurel/db/catalog"
)

// databaseCollector reads the metrics of jobs and data from the database, so that every
// process reports the same, whichever process or command did the work.
type databaseCollector struct {
	Config
	up, badges, tasks, importFailed, imported, newest *prometheus.Desc
	synced, syncFailed                                *prometheus.Desc
}

func newDatabaseCollector(config Config) databaseCollector {
	describe := func(name, help string, labels ...string) *prometheus.Desc {
		return prometheus.NewDesc("laurel_"+name, help, labels, nil)
	}
	return databaseCollector{
		Config:       config,
		up:           describe("database_up", "Whether the primary database answered this scrape."),
		badges:       describe("badges", "Badges, by how their calculation stands.", "state"),
		tasks:        describe("task_finished_timestamp_seconds", "When a periodic job last ended, well or badly.", "task"),
		importFailed: describe("last_import_failed", "Whether the latest import or sync to end, dry runs aside, failed."),
		imported:     describe("data_imported_timestamp_seconds", "When an import last brought this kind of data.", "kind"),
		newest:       describe("data_newest_timestamp_seconds", "The time of the latest loan, hold or use.", "kind"),
		synced:       describe("connection_succeeded_timestamp_seconds", "When a connection's last successful run began.", "connection"),
		syncFailed:   describe("connection_failed", "Whether a connection's latest run to end failed.", "connection"),
	}
}

func (s databaseCollector) Describe(out chan<- *prometheus.Desc) {
	for _, metric := range []*prometheus.Desc{s.up, s.badges, s.tasks, s.importFailed, s.imported, s.newest, s.synced, s.syncFailed} {
		out <- metric
	}
}

func (s databaseCollector) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), checkTimeout)
	defer cancel()
	err := errors.Join(s.collectBadges(ctx, out), s.collectTasks(ctx, out), s.collectImports(ctx, out), s.collectFreshness(ctx, out), s.collectConnections(ctx, out))
	if err != nil {
		s.Log.Debug("metrics were sent incomplete", "error", err)
	}
	gauges(out).boolean(s.up, err == nil)
}

func (s databaseCollector) collectBadges(ctx context.Context, out gauges) error {
	badges, err := s.Store.Badges(ctx)
	if err != nil {
		return err
	}
	counts := map[catalog.BadgeState]float64{}
	for _, badge := range badges {
		counts[badge.State(s.Now())]++
	}
	for state, label := range map[catalog.BadgeState]string{
		catalog.BadgePaused: "paused", catalog.BadgeFailed: "failed", catalog.BadgeRunning: "running", catalog.BadgeQueued: "queued", catalog.BadgeCurrent: "current",
	} {
		out.number(s.badges, counts[state], label)
	}
	return nil
}

func (s databaseCollector) collectTasks(ctx context.Context, out gauges) error {
	runs, err := s.Store.TaskRuns(ctx)
	for _, run := range runs {
		out.timestamp(s.tasks, run.Finished, run.Name)
	}
	return err
}

func (s databaseCollector) collectImports(ctx context.Context, out gauges) error {
	const lookBack = 20
	imports, err := s.Store.Imports(ctx, 0, lookBack)
	for _, entry := range imports {
		if !entry.Settings.DryRun && entry.State != catalog.ImportRunning {
			out.boolean(s.importFailed, entry.State == catalog.ImportFailed)
			break
		}
	}
	return err
}

func (s databaseCollector) collectFreshness(ctx context.Context, out gauges) error {
	kinds, err := s.Store.Freshness(ctx)
	for _, kind := range kinds {
		out.timestamp(s.imported, kind.Imported, string(kind.Kind))
		out.timestamp(s.newest, kind.Newest, string(kind.Kind))
	}
	return err
}

func (s databaseCollector) collectConnections(ctx context.Context, out gauges) error {
	connections, err := s.Store.Connections(ctx, 2) // the latest run may not have ended
	for _, c := range connections {
		out.timestamp(s.synced, c.Succeeded, c.Name)
		if c.LastRun().State == catalog.SyncRunning {
			c.Runs = c.Runs[1:]
		}
		out.boolean(s.syncFailed, c.LastRun().State == catalog.SyncFailed, c.Name)
	}
	return err
}

// gauges is where a scrape's values go.
type gauges chan<- prometheus.Metric

func (g gauges) number(metric *prometheus.Desc, value float64, labels ...string) {
	g <- prometheus.MustNewConstMetric(metric, prometheus.GaugeValue, value, labels...)
}

func (g gauges) boolean(metric *prometheus.Desc, is bool, labels ...string) {
	var value float64
	if is {
		value = 1
	}
	g.number(metric, value, labels...)
}

// timestamp leaves out the zero time.
func (g gauges) timestamp(metric *prometheus.Desc, at time.Time, label string) {
	if !at.IsZero() {
		g.number(metric, float64(at.Unix()), label)
	}
}
