package counter

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"laurel/jobs/ingest/table"
)

// itemJSON is an item of either release. Release 5 gives its dimensions and
// Performance directly; 5.1 has a list of them.
type itemJSON struct {
	workJSON
	usageJSON
	Platform text                 `json:"Platform"`
	Parent   oneOrMany[workJSON]  `json:"Item_Parent"`
	Usage    oneOrMany[usageJSON] `json:"Attribute_Performance"`
}

type workJSON struct {
	Title       text  `json:"Title"`
	Item        text  `json:"Item"`
	ItemName    text  `json:"Item_Name"`
	Database    text  `json:"Database"`
	Identifiers pairs `json:"Item_ID"`
}

func (w workJSON) work() work {
	found := work{name: firstText(string(w.Item), string(w.Title), string(w.ItemName), string(w.Database))}
	for _, id := range w.Identifiers {
		found.identifiers = append(found.identifiers, identifier{table.Normalise(id.name), id.value})
	}
	return found
}

type usageJSON struct {
	DataType     text            `json:"Data_Type"`
	AccessType   text            `json:"Access_Type"`
	AccessMethod text            `json:"Access_Method"`
	Institution  text            `json:"Institution_Name"`
	CustomerID   text            `json:"Customer_ID"`
	Performance  json.RawMessage `json:"Performance"`
}

// periodJSON is a month of Release 5's Performance.
type periodJSON struct {
	Period struct {
		Begin text `json:"Begin_Date"`
		End   text `json:"End_Date"`
	}
	Instance oneOrMany[struct {
		Metric text `json:"Metric_Type"`
		Count  text
	}]
}

// figures reads Performance: a list of periods, or in 5.1 counts by metric and month.
func (u usageJSON) figures() ([]figure, error) {
	var figures []figure
	add := func(date, metric string, number text) error {
		month, ok := monthIn(date)
		if !ok {
			return fmt.Errorf("%q is not a month", date)
		}
		count, err := table.Count(firstText(string(number), "0"))
		figures = append(figures, figure{month, metric, count})
		return err
	}
	if len(u.Performance) == 0 {
		return nil, nil
	}
	if u.Performance[0] == '{' {
		var metrics map[string]map[string]text
		if err := unmarshal(u.Performance, &metrics); err != nil {
			return nil, fmt.Errorf("in Performance, %w", err)
		}
		for _, metric := range slices.Sorted(maps.Keys(metrics)) {
			for _, month := range slices.Sorted(maps.Keys(metrics[metric])) {
				if err := add(month, metric, metrics[metric][month]); err != nil {
					return nil, err
				}
			}
		}
		return figures, nil
	}
	var periods []periodJSON
	if err := unmarshal(u.Performance, &periods); err != nil {
		return nil, fmt.Errorf("in Performance, %w", err)
	}
	for _, p := range periods {
		first, begins := monthIn(string(p.Period.Begin))
		if last, ends := monthIn(string(p.Period.End)); begins && ends && first != last {
			return nil, errNoMonths
		}
		for _, instance := range p.Instance {
			if err := add(string(p.Period.Begin), string(instance.Metric), instance.Count); err != nil {
				return nil, err
			}
		}
	}
	return figures, nil
}

// itemReader numbers the items as it passes them on.
type itemReader struct {
	out   *sink
	count int
}

func (r *itemReader) read(s *stream, parent work) error {
	r.count++
	raw, err := s.value()
	if err != nil {
		return fmt.Errorf("item %d: %w", r.count, err)
	}
	var item itemJSON
	if err := unmarshal(raw, &item); err != nil {
		return r.out.take(r.count, entry{}, err)
	}
	if len(item.Parent) > 0 {
		parent = item.Parent[0].work()
	}
	if len(item.Usage) == 0 {
		item.Usage = append(item.Usage, item.usageJSON)
	}
	for _, usage := range item.Usage {
		figures, fault := usage.figures()
		if errors.Is(fault, errNoMonths) {
			return fault
		}
		if usage.Performance == nil {
			fault = errors.New("it has no Performance")
		}
		err := r.out.take(r.count, entry{
			platform: string(item.Platform), item: item.work(), parent: parent, figures: figures,
			dataType: string(usage.DataType), accessType: string(usage.AccessType), accessMethod: string(usage.AccessMethod),
			institution: string(cmp.Or(usage.Institution, item.Institution)), customerID: string(cmp.Or(usage.CustomerID, item.CustomerID)),
		}, fault)
		if err != nil {
			return err
		}
	}
	return nil
}

// readGroup reads an element of a 5.1 item report: a parent and its Items.
func (r *itemReader) readGroup(s *stream, nextParent func() (work, error, bool)) error {
	parent, err, _ := nextParent()
	if err != nil {
		return err
	}
	grouped := false
	err = s.walk(func(key string) error {
		if key != "items" {
			return s.skip()
		}
		grouped = true
		return s.walk(nil, func() error { return r.read(s, parent) })
	}, nil)
	if err == nil && !grouped {
		r.count++
		return r.out.take(r.count, entry{}, errors.New("it has no Items, as an item report of Release 5.1 must"))
	}
	return err
}

// parents reads a 5.1 item report's parents a step ahead of their items. One
// parent may hold every item of the report and be named only after them, so a
// single reader would have to keep them all in memory.
func (in input) parents() (next func() (work, error, bool), stop func()) {
	return iter.Pull2(func(yield func(work, error) bool) {
		s, err := in.openJSON()
		if err == nil {
			err = s.eachReportItem(func() error {
				parent, err := s.parent()
				if err == nil && !yield(parent, nil) {
					return errEnough
				}
				return err
			})
		}
		if err != nil && !errors.Is(err, errEnough) {
			yield(work{}, err)
		}
	})
}

func (s *stream) parent() (work, error) {
	var parent workJSON
	err := s.walk(func(key string) error {
		switch key {
		case "title":
			return decode(s, &parent.Title)
		case "itemid":
			return decode(s, &parent.Identifiers)
		case "items":
			return s.walk(nil, func() error {
				_, err := s.value()
				return err
			})
		}
		return s.skip()
	}, nil)
	return parent.work(), err
}
