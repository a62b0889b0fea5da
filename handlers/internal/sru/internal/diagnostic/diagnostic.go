// Package diagnostic has the conditions of the SRU diagnostics list that Laurel reports.
package diagnostic

import "strconv"

// Condition is a number in the list at info:srw/diagnostic/1.
type Condition int

// The conditions.
const (
	UnsupportedOperation  Condition = 4
	UnsupportedVersion    Condition = 5
	UnsupportedValue      Condition = 6
	MissingParameter      Condition = 7
	UnsupportedParameter  Condition = 8
	QuerySyntax           Condition = 10
	UnsupportedQueryType  Condition = 11
	QueryTooLong          Condition = 12
	Parentheses           Condition = 13
	Quotes                Condition = 14
	UnsupportedContextSet Condition = 15
	UnsupportedIndex      Condition = 16
	UnsupportedRelation   Condition = 19
	UnsupportedModifier   Condition = 20
	ModifierCombination   Condition = 21
	RelationAndIndex      Condition = 22
	TermTooLong           Condition = 23
	NeedlessEscape        Condition = 26
	EmptyTerm             Condition = 27
	Masking               Condition = 28
	MaskedWordTooShort    Condition = 29
	Anchoring             Condition = 31
	AnchorPosition        Condition = 32
	InvalidTerm           Condition = 36
	TooManyBooleans       Condition = 38
	Proximity             Condition = 39
	BooleanModifier       Condition = 46
	ResultSets            Condition = 50
	TooManyMatches        Condition = 60
	StartOutOfRange       Condition = 61
	UnknownSchema         Condition = 66
	UnsupportedPacking    Condition = 71
	XPath                 Condition = 72
	SortSequence          Condition = 82
	TooManyToSort         Condition = 83
	TooManySortKeys       Condition = 84
	SortSchema            Condition = 87
	SortPath              Condition = 88
	SortDirection         Condition = 90
	SortCase              Condition = 91
	SortMissingValue      Condition = 92
	SortGivenTwice        Condition = 96
	Stylesheets           Condition = 110
	UnknownDatabase       Condition = 235
)

var messages = map[Condition]string{
	UnsupportedOperation:  "Unsupported operation",
	UnsupportedVersion:    "Unsupported version",
	UnsupportedValue:      "Unsupported parameter value",
	MissingParameter:      "Mandatory parameter not supplied",
	UnsupportedParameter:  "Unsupported parameter",
	QuerySyntax:           "Query syntax error",
	UnsupportedQueryType:  "Unsupported query type",
	QueryTooLong:          "Too many characters in query",
	Parentheses:           "Invalid or unsupported use of parentheses",
	Quotes:                "Invalid or unsupported use of quotes",
	UnsupportedContextSet: "Unsupported context set",
	UnsupportedIndex:      "Unsupported index",
	UnsupportedRelation:   "Unsupported relation",
	UnsupportedModifier:   "Unsupported relation modifier",
	ModifierCombination:   "Unsupported combination of relation modifiers",
	RelationAndIndex:      "Unsupported combination of relation and index",
	TermTooLong:           "Too many characters in term",
	NeedlessEscape:        "Non special character escaped in term",
	EmptyTerm:             "Empty term unsupported",
	Masking:               "Masking character not supported",
	MaskedWordTooShort:    "Masked words too short",
	Anchoring:             "Anchoring character not supported",
	AnchorPosition:        "Anchoring character in unsupported position",
	InvalidTerm:           "Term in invalid format for index or relation",
	TooManyBooleans:       "Too many boolean operators in query",
	Proximity:             "Proximity not supported",
	BooleanModifier:       "Unsupported boolean modifier",
	ResultSets:            "Result sets not supported",
	TooManyMatches:        "Result set not created: too many matching records",
	StartOutOfRange:       "First record position out of range",
	UnknownSchema:         "Unknown schema for retrieval",
	UnsupportedPacking:    "Unsupported record packing",
	XPath:                 "XPath retrieval unsupported",
	SortSequence:          "Unsupported sort sequence",
	TooManyToSort:         "Too many records to sort",
	TooManySortKeys:       "Too many sort keys to sort",
	SortSchema:            "Unsupported schema for sort",
	SortPath:              "Unsupported path for sort",
	SortDirection:         "Unsupported direction",
	SortCase:              "Unsupported case",
	SortMissingValue:      "Unsupported missing value action",
	SortGivenTwice:        "Sort spec included both in query and protocol: error",
	Stylesheets:           "Stylesheets not supported",
	UnknownDatabase:       "Database does not exist",
}

// Error is a diagnostic, as it appears in a response.
type Error struct {
	URI     string `xml:"uri"`
	Details string `xml:"details,omitempty"`
	Message string `xml:"message"`
}

func (e *Error) Error() string { return e.Message + ": " + e.Details }

// With makes a diagnostic. The list says what the details of each condition are: usually the thing that was refused.
func (c Condition) With(details string) error {
	return &Error{URI: "info:srw/diagnostic/1/" + strconv.Itoa(int(c)), Details: details, Message: messages[c]}
}
