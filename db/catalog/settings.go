package catalog

import (
	"slices"
	"strconv"
	"strings"

	"laurel/ranking"
)

// Flags are the global settings that govern ranking.
type Flags struct {
	DefaultSort          ranking.Sort
	MPIM                 float64
	ShowPopularity       bool
	RecalculationWorkers int
	GroupByDefault       bool
}

// FlagName names a global flag.
type FlagName string

// The global flags.
const (
	FlagDefaultSort          FlagName = "default_sort"
	FlagMPIM                 FlagName = "mpim"
	FlagShowPopularity       FlagName = "show_popularity"
	FlagGroupByDefault       FlagName = "group_by_default"
	FlagRecalculationWorkers FlagName = "recalculation_workers"
)

// MaxRecalculationWorkers is the highest value of recalculation_workers.
const MaxRecalculationWorkers = 16

// FlagNames lists every flag.
func FlagNames() []FlagName {
	return []FlagName{FlagDefaultSort, FlagMPIM, FlagShowPopularity, FlagRecalculationWorkers, FlagGroupByDefault}
}

// Label is the flag's name as staff see it.
func (n FlagName) Label() string {
	switch n {
	case FlagDefaultSort:
		return "OPAC Default Sort"
	case FlagMPIM:
		return "Maximum Popularity Importance Multiplier"
	case FlagShowPopularity:
		return "Show popularity"
	case FlagGroupByDefault:
		return "Group formats and editions by default"
	case FlagRecalculationWorkers:
		return "Recalculation workers"
	}
	return string(n)
}

// DefaultFlags are the flags of a new database.
func DefaultFlags() Flags {
	return Flags{DefaultSort: ranking.ByAdjusted, MPIM: 1.1, ShowPopularity: true, RecalculationWorkers: 1}
}

// Get formats a flag's value as Set takes it.
func (f *Flags) Get(name FlagName) string {
	switch name {
	case FlagDefaultSort:
		return string(f.DefaultSort)
	case FlagMPIM:
		return strconv.FormatFloat(f.MPIM, 'f', -1, 64)
	case FlagShowPopularity:
		return strconv.FormatBool(f.ShowPopularity)
	case FlagGroupByDefault:
		return strconv.FormatBool(f.GroupByDefault)
	case FlagRecalculationWorkers:
		return strconv.Itoa(f.RecalculationWorkers)
	}
	return ""
}

// Set changes one flag, or returns an Invalid error saying what it takes.
func (f *Flags) Set(name FlagName, text string) error {
	value := strings.ToLower(strings.TrimSpace(text))
	switch name {
	case FlagDefaultSort:
		if !slices.Contains(ranking.Sorts(), ranking.Sort(value)) {
			return Errorf(Invalid, "the default sort must be %s, not %q", OneOf(ranking.Sorts()), text)
		}
		f.DefaultSort = ranking.Sort(value)
	case FlagMPIM:
		mpim, err := strconv.ParseFloat(value, 64)
		if inRange := mpim >= ranking.MinMPIM && mpim <= ranking.MaxMPIM; err != nil || !inRange {
			return Errorf(Invalid, "the multiplier must be a number from 1.0 to 2.0, not %q", text)
		}
		f.MPIM = mpim
	case FlagShowPopularity:
		return setSwitch(&f.ShowPopularity, name, text)
	case FlagGroupByDefault:
		return setSwitch(&f.GroupByDefault, name, text)
	case FlagRecalculationWorkers:
		workers, err := strconv.Atoi(value)
		if err != nil || workers < 1 || workers > MaxRecalculationWorkers {
			return Errorf(Invalid, "the number of workers must be from 1 to %d, not %q", MaxRecalculationWorkers, text)
		}
		f.RecalculationWorkers = workers
	default:
		return Errorf(Invalid, "%q is not a flag; the flags are %v", name, FlagNames())
	}
	return nil
}

func setSwitch(flag *bool, name FlagName, text string) error {
	on, err := strconv.ParseBool(strings.ToLower(strings.TrimSpace(text)))
	if err != nil {
		return Errorf(Invalid, "%s must be true or false, not %q", name, text)
	}
	*flag = on
	return nil
}
