package main

import (
	"context"

	"laurel/db"
	"laurel/jobs"
	"laurel/jobs/lab"
)

// startJobs starts the runner with the tasks that every server has, and any that its flags ask for.
func (a *app) startJobs(ctx context.Context, store *db.Store, extra ...jobs.Task) (stop func(), err error) {
	tasks := lab.Lab{Store: store, Zone: a.Zone, Now: a.Now}.Tasks()
	return jobs.Runner{Store: store, Zone: a.Zone, Now: a.Now, Log: a.Log, Tasks: append(tasks, extra...)}.Start(ctx)
}
