package jobs

import (
	"cmp"
	"context"
	"errors"

	"laurel/db/catalog"
	"laurel/jobs/connection"
)

// connectionPolls has a poll for each queue of connections, and one that announces them all.
func (r Runner) connectionPolls() []*poll {
	if len(r.Connections) == 0 {
		return nil
	}
	runner := connection.Runner{Store: r.Store, Zone: r.Zone, Now: r.Now}
	polls := []*poll{newPoll("connections", catalog.ScheduleHeartbeat, 1, forEach(r.Connections, runner.Announce))}
	queues := map[string][]connection.Connection{}
	for _, c := range r.Connections {
		name := cmp.Or(c.Queue, c.Name)
		queues[name] = append(queues[name], c)
	}
	for name, queue := range queues {
		polls = append(polls, newPoll(name+" sync", minPollInterval, 1, forEach(queue, func(ctx context.Context, c connection.Connection) error {
			return runner.RunIfDue(ctx, c, r.Log)
		})))
	}
	return polls
}

// forEach is a check that goes on to the next connection after an error.
func forEach(connections []connection.Connection, work func(context.Context, connection.Connection) error) func(context.Context) error {
	return func(ctx context.Context) (err error) {
		for _, c := range connections {
			err = errors.Join(err, work(ctx, c))
		}
		return err
	}
}
