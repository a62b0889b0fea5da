package main

import (
	"laurel/db"
	"laurel/jobs"
	"laurel/jobs/lab"
)

// jobRunner has the tasks that every server runs.
func (a *app) jobRunner(store *db.Store) jobs.Runner {
	return jobs.Runner{Store: store, Zone: a.Zone, Now: a.Now, Log: a.Log, Tasks: lab.Lab{Store: store, Zone: a.Zone, Now: a.Now}.Tasks()}
}
