package main

import (
	"context"
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"time"
)

// traffic is the answers that one kind of client has had. Clients never pause, except for a second when turned away.
type traffic struct {
	sync.Mutex
	served          times
	refused, failed int
	firstFailure    string
}

// visit returns the body, or nil if it was not served. A request that the end of the run cuts off is not counted.
func (t *traffic) visit(ctx context.Context, s *site, path string) []byte {
	r, err := s.get(ctx, path)
	if ctx.Err() != nil {
		return nil
	}
	if t.count(path, r, err) {
		return r.body
	}
	select {
	case <-ctx.Done():
	case <-time.After(time.Second):
	}
	return nil
}

// browse visits the paths in a circle, from the one at first, until ctx ends.
func (t *traffic) browse(ctx context.Context, s *site, paths []string, first int) {
	for i := first; ctx.Err() == nil; i++ {
		t.visit(ctx, s, paths[i%len(paths)])
	}
}

func (t *traffic) count(path string, r response, err error) (served bool) {
	t.Lock()
	defer t.Unlock()
	switch {
	case err == nil && r.status == http.StatusOK:
		t.served = append(t.served, r.took)
		return true
	case r.status == http.StatusTooManyRequests || r.status == http.StatusServiceUnavailable:
		t.refused++
	default:
		t.failed++
		if t.failed == 1 {
			t.firstFailure = fmt.Sprintf("GET %s: status %d, error %v", path, r.status, err)
		}
	}
	return false
}

func (t *traffic) report(r *report, who string, over time.Duration) {
	r.add(row{
		work:   "Load, " + who,
		laurel: fmt.Sprintf("%.0f requests/s, p95 %s", float64(len(t.served))/over.Seconds(), duration(t.served.percentile(95))),
		result: fmt.Sprintf("%d served, %d turned away, %d errors", len(t.served), t.refused, t.failed),
		target: "no errors", met: t.failed == 0 && len(t.served) > 0,
	})
	if t.failed > 0 {
		r.details = append(r.details, "First error under load: "+t.firstFailure+"\n")
	}
}

func (b *bench) load(ctx context.Context) error {
	var alone, patrons, crawler traffic
	paths := newSample(b.manifest.Library).visits()
	peak, err := b.serve(ctx, func(s *site) error {
		quiet, stopQuiet := context.WithTimeout(ctx, b.Duration)
		defer stopQuiet()
		alone.browse(quiet, s, paths, 0)

		running, stop := context.WithTimeout(ctx, b.Duration)
		defer stop()
		var clients sync.WaitGroup
		for client := range b.Clients {
			clients.Go(func() { patrons.browse(running, s, paths, client*len(paths)/b.Clients) })
		}
		clients.Go(func() { crawl(running, s, &crawler) })
		clients.Wait()
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	alone.report(&b.report, fmt.Sprintf("one client for %v", b.Duration), b.Duration)
	patrons.report(&b.report, fmt.Sprintf("%d clients for %v", b.Clients, b.Duration), b.Duration)
	crawler.report(&b.report, "a crawler walking facet links beside them", b.Duration)
	b.report.memory("serving under load", peak, servingMemoryLimit)
	return nil
}

// visits are what patrons ask for: a search, by turns for a title, one word and two, then its facets, then a record.
func (s *sample) visits() (paths []string) {
	for i, record := range s.records {
		text := asTyped(record.Title)
		if length := i % 3; length > 0 {
			text = strings.Join(s.draw(length), " ")
		}
		paths = append(paths, searchPath("/search", text, ""), searchPath(facetsRoute, text, ""), "/record/"+record.ID)
	}
	return paths
}

var searchLink = regexp.MustCompile(`(?:href|hx-get)="(/search[^"#]*)`)

// crawl follows links between searches at random, heeding neither robots.txt nor nofollow.
func crawl(ctx context.Context, s *site, t *traffic) {
	random := rand.New(rand.NewPCG(1, 1))
	seen := map[string]bool{}
	unvisited := []string{searchPath(facetsRoute, "history", "")}
	for len(unvisited) > 0 && ctx.Err() == nil {
		next, last := random.IntN(len(unvisited)), len(unvisited)-1
		body := t.visit(ctx, s, unvisited[next])
		if body == nil && last == 0 {
			continue // there is no other link, so try it again
		}
		unvisited[next], unvisited = unvisited[last], unvisited[:last]
		for _, link := range searchLink.FindAllSubmatch(body, -1) {
			if path := html.UnescapeString(string(link[1])); !seen[path] {
				seen[path] = true
				unvisited = append(unvisited, path)
			}
		}
	}
}
