package cache

import (
	"context"
	"errors"
	"testing"
)

func TestTheLeastRecentlyUsedIsDropped(t *testing.T) {
	c := Cache[string, int]{Limit: 10}
	c.Put("a", 1, 4)
	c.Put("b", 2, 4)
	c.Get("a")
	c.Put("c", 3, 4)
	for key, want := range map[string]bool{"a": true, "b": false, "c": true} {
		if _, found := c.Get(key); found != want {
			t.Errorf("%s is there: %v", key, found)
		}
	}
	c.Put("huge", 4, 11)
	if _, found := c.Get("huge"); !found || len(c.queue) != 1 {
		t.Errorf("a value over the limit is there: %v, among %d", found, len(c.queue))
	}
}

func TestALargeValueOutlastsSmallOnesButNotForEver(t *testing.T) {
	c := Cache[int, int]{Limit: 24, FavourLarge: true}
	c.Put(0, 0, 20)
	dropped := 0
	for key := 1; dropped == 0 && key < 1000; key++ {
		c.Put(key, key, 1)
		if c.items[0] == nil {
			dropped = key
		}
	}
	if dropped < 50 || dropped > 100 {
		t.Errorf("it was dropped for the small value number %d", dropped)
	}
}

func TestOnlyCallersOfOneServerWaitForEachOther(t *testing.T) {
	var c Cache[string, int]
	errFrozen := errors.New("frozen")
	started, thaw, ended := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		_, err := c.Load(t.Context(), 1, "key", func() (int, int, error) {
			close(started)
			<-thaw
			return 0, 0, errFrozen
		})
		ended <- err
	}()
	<-started
	read := func() (int, int, error) { return 7, 1, nil }

	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	if value, err := c.Load(impatient, 1, "key", read); !errors.Is(err, context.Canceled) {
		t.Errorf("the same server gave %d (%v) without waiting", value, err)
	}
	if value, err := c.Load(t.Context(), 0, "key", read); value != 7 || err != nil {
		t.Errorf("another server gave %d (%v)", value, err)
	}
	close(thaw)
	if err := <-ended; !errors.Is(err, errFrozen) {
		t.Errorf("the first load ended with %v", err)
	}
	if value, _ := c.Get("key"); value != 7 {
		t.Errorf("a failed load left %d", value)
	}
}
