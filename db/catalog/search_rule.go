package catalog

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"laurel/ranking/query"
)

// Limits on search rules. Those on text are in characters.
const (
	MaxSearchRules = 5000
	MaxRuleQuery   = 100 // also of a synonym
	MaxRuleMessage = 500
	MaxRuleURL     = 2000
	maxExpansions  = 20 // synonyms added to one query
)

// RuleKind says what a search rule does.
type RuleKind string

// The kinds of search rule.
const (
	SynonymRule RuleKind = "synonym" // also searches for other words
	PinRule     RuleKind = "pin"     // shows a title above the results
	MessageRule RuleKind = "message" // shows a message or a link above the results
)

// RuleKinds lists the kinds of search rule.
func RuleKinds() []RuleKind { return []RuleKind{SynonymRule, PinRule, MessageRule} }

// RuleID is Laurel's own number for a search rule.
type RuleID int32

// SearchRule is staff's answer to a query. It applies to searches at its library and below.
type SearchRule struct {
	ID      RuleID    `db:"id"`
	Library LibraryID `db:"library_id"`
	Kind    RuleKind  `db:"kind"`
	Query   string    `db:"query"`
	Partial bool      `db:"partial"` // it also applies to a search that has other words too

	Text     string   `db:"text"`      // the synonym, the pinned record's title, or the message
	Record   string   `db:"record"`    // the pinned record's code
	RecordID RecordID `db:"record_id"` // 0 while the catalogue lacks that record
	URL      string   `db:"url"`       // where a message leads
	LastDay  string   `db:"last_day"`  // as 2006-01-02; empty if it never ends
}

// Ended reports whether the rule's last day is before today, which is written in the same way.
func (r SearchRule) Ended(today string) bool { return r.LastDay != "" && r.LastDay < today }

// IsWebAddress reports whether text is a whole http or https address, with no user name to disguise its host.
func IsWebAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Hostname() != "" && address.User == nil &&
		!strings.ContainsFunc(text, unicode.IsSpace)
}

// SearchRules finds the rules for a query. Case, accents, punctuation and English word endings do not matter. Nil has no rules.
type SearchRules struct{ byFirstStem map[string][]indexedRule }

type indexedRule struct {
	SearchRule
	stems []string
}

// NewSearchRules indexes rules.
func NewSearchRules(rules []SearchRule) *SearchRules {
	if len(rules) == 0 {
		return nil
	}
	index := map[string][]indexedRule{}
	for _, rule := range rules {
		if stems := stemsOf(rule.Query); len(stems) > 0 {
			index[stems[0]] = append(index[stems[0]], indexedRule{rule, stems})
		}
	}
	return &SearchRules{index}
}

func stemsOf(text string) []string {
	words := query.Words(text)
	for i, word := range words {
		words[i] = query.Stem(word)
	}
	return words
}

// startingAt lists the rules of a library, or of those above it, whose words stand in the query from its ith word on.
func (r *SearchRules) startingAt(stems []string, i int, tree Tree, library LibraryID) (found []indexedRule) {
	for _, rule := range r.byFirstStem[stems[i]] {
		end := i + len(rule.stems)
		if end <= len(stems) && slices.Equal(stems[i:end], rule.stems) && (rule.Partial || len(rule.stems) == len(stems)) && tree.Covers(rule.Library, tree.Narrowest(library)) {
			found = append(found, rule)
		}
	}
	return found
}

// For lists the rules that apply to a query at a library, the oldest first. Some may have ended.
func (r *SearchRules) For(text string, tree Tree, library LibraryID) (rules []SearchRule) {
	if r == nil {
		return nil
	}
	stems := stemsOf(text)
	for i := range stems {
		for _, rule := range r.startingAt(stems, i, tree, library) {
			rules = append(rules, rule.SearchRule)
		}
	}
	slices.SortFunc(rules, func(a, b SearchRule) int { return int(a.ID - b.ID) })
	return slices.Compact(rules)
}

var (
	// searchSyntax matches quotation marks, brackets, wildcards, operators, exclusions and field prefixes.
	searchSyntax   = regexp.MustCompile(`["“”„«»()|*]|\b(?:OR|NOT)\b|(?:^|\s)-\S|\pL:\S`)
	leadingArticle = regexp.MustCompile(`(?i)^(?:the|an?) `)
)

// Expand rewrites a search's text so that it also finds the synonyms of its words, and lists those synonyms.
// Text with search syntax is left alone, unless a rule has that very text.
func (r *SearchRules) Expand(search Search, tree Tree) (text string, synonyms []string) {
	if r == nil || search.Class == query.Identifier || search.Class == query.CallNumber {
		return search.Text, nil
	}
	var stems []string
	fields, hasSyntax := strings.Fields(search.Text), searchSyntax.MatchString(search.Text)
	starts := make([]int, len(fields)+1) // the number of words before each field
	for i, field := range fields {
		stems = append(stems, stemsOf(field)...)
		starts[i+1] = len(stems)
	}
	var parts []string
	for i := 0; i < len(fields); {
		end, others := i+1, []string(nil)
		if starts[i] < starts[end] && len(synonyms) < maxExpansions {
			rules := slices.DeleteFunc(r.startingAt(stems, starts[i], tree, search.Library), func(rule indexedRule) bool {
				return rule.Kind != SynonymRule || !slices.Contains(starts, starts[i]+len(rule.stems)) || hasSyntax && !strings.EqualFold(rule.Query, search.Text)
			})
			if length, texts := longestSynonyms(rules); length > 0 {
				end, others = slices.Index(starts, starts[i]+length), texts[:min(len(texts), maxExpansions)]
			}
		}
		if hasSyntax && len(others) > 0 {
			return alternatives(others, search.Text), others
		}
		part := strings.Join(fields[i:end], " ")
		if len(others) > 0 {
			part = "(" + alternatives(others, leadingArticle.ReplaceAllString(part, "")) + ")"
		}
		parts, synonyms, i = append(parts, part), append(synonyms, others...), end
	}
	if len(synonyms) == 0 {
		return search.Text, nil
	}
	// The parser does without a leading article, but not one that a bracket follows.
	return leadingArticle.ReplaceAllString(strings.Join(parts, " "), ""), synonyms
}

// longestSynonyms keeps the rules that cover the most words. It gives that number, and their synonyms.
func longestSynonyms(rules []indexedRule) (length int, synonyms []string) {
	for _, rule := range rules {
		if len(rule.stems) > length {
			length, synonyms = len(rule.stems), nil
		}
		if len(rule.stems) == length && !slices.Contains(synonyms, rule.Text) {
			synonyms = append(synonyms, rule.Text)
		}
	}
	return length, synonyms
}

// alternatives writes a query for any of the synonyms, as plain words, or for what was typed.
func alternatives(synonyms []string, typed string) string {
	var text strings.Builder
	for _, synonym := range synonyms {
		text.WriteString(query.Compose([]query.Clause{{Mode: query.AllWords, Text: leadingArticle.ReplaceAllString(synonym, "")}}) + " || ")
	}
	return text.String() + typed
}
