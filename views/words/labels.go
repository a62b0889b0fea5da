package words

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"

	"laurel/db/catalog"
	"laurel/ranking"
)

// FacetValue names a facet's value, which for some facets is a code.
func (m *Messages) FacetValue(facet catalog.Facet, value string) string {
	if first, rest, several := strings.Cut(value, ","); several && (facet == catalog.FacetFormat || facet == catalog.FacetAudience) {
		return m.FacetValue(facet, first) + " / " + m.FacetValue(facet, rest)
	}
	switch facet {
	case catalog.FacetFormat:
		return cmp.Or(m.Formats[ranking.Format(value)], value)
	case catalog.FacetAudience:
		return cmp.Or(m.Audiences[value], value)
	case catalog.FacetLanguage:
		return m.LanguageName(value)
	case catalog.FacetYear:
		return strings.Replace(value, "-", "–", 1)
	case catalog.FacetMinRating, catalog.FacetMinPopularity:
		if value == strconv.Itoa(ranking.MaxRating) {
			return value
		}
		if least, err := strconv.ParseFloat(value, 64); err == nil {
			value = m.Figure(least)
		}
		return m.Filters.AtLeast.With(value)
	default:
		return value
	}
}

// LanguageName names the language that has a MARC code. An unknown code stands for itself.
func (l *Locale) LanguageName(code string) string {
	tag, ok := LanguageTag(code)
	if !ok {
		return code
	}
	name := l.languages.Name(tag)
	if name == "" {
		return code
	}
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first)) + name[size:]
}

// LanguageTag converts a MARC language code to the kind that the web uses.
func LanguageTag(code string) (language.Tag, bool) {
	tag, err := language.All.Parse(code)
	return tag, err == nil && len(code) == 3 && tag != language.Und
}

// English takes the names that staff see too from package ranking, so that they cannot drift apart.
func sortLabels() map[ranking.Sort]string {
	labels := map[ranking.Sort]string{}
	for _, sort := range append(ranking.Sorts(), ranking.ByVolume, ranking.ByCallNumber) {
		labels[sort] = sort.Label()
	}
	return labels
}

func attributeLabels[Code ~string](name ranking.AttributeName) map[Code]string {
	info, _ := name.Info()
	labels := map[Code]string{}
	for _, value := range info.Values {
		labels[Code(value.Code)] = value.Label
	}
	return labels
}
