// Package cql parses the Contextual Query Language, versions 1.1 to 2.0. It knows
// the grammar, and leaves the meaning of indexes, relations and terms to its caller.
package cql

// Query is a parsed query.
type Query struct {
	Root Node
	Sort []SortKey
}

// Node is either a search clause or two nodes joined by a boolean.
type Node struct {
	Clause *Clause

	Boolean     string // and, or, not or prox
	Modifiers   []Modifier
	Left, Right *Node
}

// Clause searches an index for a term. A bare term has a zero Index and Relation.
type Clause struct {
	Index     Name
	Relation  Name
	Modifiers []Modifier
	Term      string // with its backslashes, which decide what its masking characters mean
}

// SortKey is one of the keys after sortBy.
type SortKey struct {
	Index     Name
	Modifiers []Modifier
}

// Modifier qualifies a relation, a boolean or a sort key.
type Modifier struct {
	Name              Name
	Comparison, Value string // both empty if it has no value
}

// Name is that of an index, a relation or a modifier.
type Name struct {
	Text         string // as it was written
	Prefix, Base string // in lower case; Prefix may be empty
	// Set is the identifier of the context set that the query assigns to the prefix, or to names without one. It is usually empty.
	Set string
}

// Fault is a kind of error in a query.
type Fault int

// The faults.
const (
	Syntax Fault = iota
	Parentheses
	Quotes
	TooManyBooleans
)

// Error says why a query could not be parsed.
type Error struct {
	Fault   Fault
	Message string
}

func (e *Error) Error() string { return e.Message }
