package handlers

import (
	"context"
	"time"

	"github.com/labstack/echo/v4"
)

const slotKey = "laurel.slot"

// slot is a request's turn to be worked on.
type slot struct {
	limiter *concurrencyLimiter
	queue   int
	wait    time.Duration
	held    bool
}

func (s *slot) acquire(ctx context.Context) error {
	err := s.limiter.acquire(ctx, s.queue, s.wait)
	s.held = err == nil
	return err
}

func (s *slot) release() {
	if s.held {
		s.held = false
		s.limiter.release()
	}
}

// WithoutSlot lets another request be worked on while this one waits for something outside Laurel.
func WithoutSlot(c echo.Context, wait func()) error {
	turn, limited := c.Get(slotKey).(*slot)
	if !limited {
		wait()
		return nil
	}
	turn.release()
	wait()
	return turn.acquire(c.Request().Context())
}
