package connection_test

import (
	"context"
	"errors"
	"log/slog"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
)

// slowSystem takes its delay over each answer, whatever its context says.
type slowSystem struct {
	delay   time.Duration
	failure error
	asked   atomic.Int32
}

func (s *slowSystem) ReadStatus(context.Context, string, []string) (catalog.LiveStatus, error) {
	s.asked.Add(1)
	time.Sleep(s.delay)
	return catalog.LiveStatus{Holds: 2}, s.failure
}

func TestLiveStatusIsCachedAndBounded(t *testing.T) {
	for name, c := range map[string]struct {
		system          *slowSystem
		pages, records  int
		apart           time.Duration
		asked, answered int32
	}{
		"one record, many pages":  {&slowSystem{delay: time.Second}, 50, 1, 0, 1, 50},
		"the answer expires":      {&slowSystem{}, 4, 1, 20 * time.Second, 2, 4},
		"many records at once":    {&slowSystem{delay: time.Second}, 50, 50, 0, 4, 4},
		"many records in a row":   {&slowSystem{}, 100, 100, time.Microsecond, 20, 20},
		"a system that has hung":  {&slowSystem{delay: time.Hour}, 50, 50, time.Second, 4, 0},
		"a system that is broken": {&slowSystem{failure: errors.New("down")}, 40, 40, time.Second, 4, 0},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				live := connection.NewLive(c.system, time.Now, slog.New(slog.DiscardHandler))
				var pages sync.WaitGroup
				var answered atomic.Int32
				for i := range c.pages {
					pages.Go(func() {
						detail, began := catalog.Detail{Copies: []catalog.Copy{{Number: "1"}}}, time.Now()
						detail.Record.Code = strconv.Itoa(i % c.records)
						if status, ok := live.Status(t.Context(), &detail); ok && status.Holds == 2 {
							answered.Add(1)
						}
						if time.Since(began) > 3*time.Second {
							t.Errorf("a page waited for %s", time.Since(began))
						}
					})
					time.Sleep(c.apart)
				}
				pages.Wait()
				if c.system.asked.Load() != c.asked || answered.Load() != c.answered {
					t.Errorf("%d questions and %d answers, want %d and %d", c.system.asked.Load(), answered.Load(), c.asked, c.answered)
				}
				time.Sleep(c.system.delay) // on the test's own clock
			})
		})
	}
}
