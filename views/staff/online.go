package staff

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
)

// The pages about online use.
const (
	OnlinePath            = "/staff/online"
	OnlineTitlesPath      = OnlinePath + "/titles"
	OnlineUnmatchedPath   = OnlinePath + "/unmatched"
	OnlineBatchesPath     = OnlinePath + "/batches"
	OnlineRulesPath       = OnlinePath + "/rules"
	OnlineDefinitionsPath = OnlinePath + "/definitions"
	OnlineMappingsPath    = OnlinePath + "/mappings"
)

// OnlineScope is what the pages about online use are looking at, and what they could.
type OnlineScope struct {
	Library   catalog.Library
	Query     catalog.InterestQuery
	Choices   catalog.OnlineChoices // in force at the library
	Libraries catalog.Tree
	Months    []catalog.Month
	Platforms []string
	// Chosen are the parameters that the user set, which links carry along.
	Chosen url.Values
}

// URL is the address of another page with the same choices.
func (s OnlineScope) URL(path string) string {
	if len(s.Chosen) == 0 {
		return path
	}
	return path + "?" + s.Chosen.Encode()
}

func (s OnlineScope) form() Form {
	form := NewForm(maps.Clone(s.Chosen))
	form.Values.Set("library", s.Library.Code)
	return form
}

func (s OnlineScope) monthOptions(none string) []choice {
	options := []choice{{Label: none}}
	for _, month := range slices.Backward(s.Months) {
		options = append(options, choice{Value: string(month), Label: month.Label()})
	}
	return options
}

func (s OnlineScope) platformOptions() []choice {
	options := []choice{{Label: "All platforms"}}
	for _, platform := range s.Platforms {
		options = append(options, choice{Value: platform, Label: platform})
	}
	return options
}

func (s OnlineScope) libraryName(id catalog.LibraryID) string {
	library, _ := s.Libraries.Get(id)
	return library.Name
}

// counting says in a sentence what the figures are.
func (s OnlineScope) counting() string {
	return OnlineLabel(s.Choices.Profile) + " · " + accessTypeLabel(s.Choices.AccessType) + " · " + accessMethodLabel(s.Choices.AccessMethod)
}

var onlineLabels = map[string]string{
	string(catalog.InterestSearch): "Search", // the kinds that a badge can use name themselves
	string(catalog.ProfileTotal):   "Total requests", string(catalog.ProfileUnique): "Unique requests",
	string(catalog.ProfileTitle):     "Unique titles",
	string(catalog.AccessControlled): "Controlled", string(catalog.AccessOpen): "Open",
	string(catalog.AccessNormal): "Normal", string(catalog.AccessTDM): "TDM",
}

// OnlineLabel names a kind of interest, a profile, or an access type or method.
func OnlineLabel[T ranking.InterestKind | catalog.Profile | catalog.Access](value T) string {
	return cmp.Or(onlineLabels[string(value)], ranking.InterestKind(value).Label())
}

func accessTypeLabel(access catalog.Access) string {
	if access == catalog.AccessAll {
		return "Controlled and open access"
	}
	return OnlineLabel(access) + " access only"
}

func accessMethodLabel(access catalog.Access) string {
	switch access {
	case catalog.AccessAll:
		return "Normal use and text mining"
	case catalog.AccessTDM:
		return "Text mining only"
	default:
		return "Normal use only"
	}
}

func interestKindOptions() []choice {
	options := []choice{{Label: "All kinds"}}
	for _, kind := range catalog.InterestKinds() {
		options = append(options, choice{Value: string(kind), Label: OnlineLabel(kind)})
	}
	return options
}

// inheritOptions offers a setting's values after the one that would be inherited.
func inheritOptions[T ~string](top bool, inherited T, label func(T) string, values ...T) []choice {
	options := []choice{{Label: "As the library above: " + strings.ToLower(label(inherited))}}
	if top {
		options[0].Label = "The default: " + strings.ToLower(label(inherited))
	}
	for _, value := range values {
		options = append(options, choice{Value: string(value), Label: label(value)})
	}
	return options
}

// IdentifierLabels writes 'isbn:978…' as "ISBN 978…".
func IdentifierLabels(identifiers []string) []string {
	labels := make([]string, len(identifiers))
	for i, identifier := range identifiers {
		kind, value, _ := strings.Cut(identifier, ":")
		labels[i] = strings.ToUpper(kind) + " " + value
	}
	return labels
}

// batchPath is the page that asks before deleting a batch.
func batchPath(id catalog.BatchID) string {
	return OnlineBatchesPath + "/" + strconv.Itoa(int(id)) + "/delete"
}

const anyProfile = "Whichever is chosen"

// definitionRow is the definitions that differ only in their report.
type definitionRow struct {
	kind, metric, profile, filters string
	definitions                    []catalog.InterestDefinition
}

func definitionRows(definitions []catalog.InterestDefinition) []definitionRow {
	var rows []definitionRow
	for _, d := range definitions {
		var filters []string
		for _, f := range d.Filters {
			filters = append(filters, f.String())
		}
		row := definitionRow{kind: OnlineLabel(d.Kind), metric: d.Metric, profile: cmp.Or(OnlineLabel(d.Profile), anyProfile), filters: strings.Join(filters, "; ")}
		i := slices.IndexFunc(rows, func(r definitionRow) bool {
			return r.kind == row.kind && r.metric == row.metric && r.profile == row.profile && r.filters == row.filters
		})
		if i < 0 {
			i, rows = len(rows), append(rows, row)
		}
		rows[i].definitions = append(rows[i].definitions, d)
	}
	return rows
}

// commaAfter separates the entries of a list.
func commaAfter(i, length int) string {
	if i == length-1 {
		return ""
	}
	return ", "
}
