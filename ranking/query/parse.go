package query

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// MaxLength is the longest query, in characters.
const MaxLength = 1000

// Op says how a Node is matched.
type Op int

// The kinds of node.
const (
	Word   Op = iota // all of Words, or else Joined
	Prefix           // a word that begins with Words[0]
	Phrase           // Children, which are words, next to each other and unstemmed
	All
	Any
	Not
)

// Node is a condition on a record.
type Node struct {
	Op       Op
	Children []Node

	Class  Class
	Words  []string
	Joined string // another spelling of Words, if there is one: "spiderman", or an ISBN's long form

	equivalents map[string][]string // of each of Words, and of Joined
	stems       map[string][]string // likewise
	particle    int                 // of a Phrase that is one Korean word: how many of its last syllables may be a particle
}

// Query is what a patron typed, understood.
type Query struct {
	Class Class // as asked for, unless every word was given some other one
	Root  Node  // an All of nothing if the query is empty

	wanted  []Node // the Word and Prefix nodes that are not negated, in order
	article string // a leading English article, which Root does not require
}

// Parse reads a query. Nothing is an error: what is not syntax is plain text.
func Parse(text string, class Class) Query {
	q := parseSyntax(text, class)
	newExpander(text).expand(&q.Root)
	return q.settled()
}

// ClassOf is the Class that Parse would give, or empty if the query has no words to rank by. It is far quicker, since it stems nothing.
func ClassOf(text string, class Class) Class {
	q := parseSyntax(text, class).settled()
	if !q.Ranks() {
		return ""
	}
	return q.Class
}

func parseSyntax(text string, class Class) Query {
	if !class.Valid() {
		class = Keyword
	}
	text = spacedISBN.ReplaceAllStringFunc(text, func(isbn string) string { return strings.ReplaceAll(isbn, " ", "-") })
	p := parser{tokens: lex(numberLabel.ReplaceAllString(isbnLabel.ReplaceAllString(text, "$1"), "$1"))}
	return Query{Class: class, Root: p.alternatives(class)}
}

// settled sets a leading article aside, and works out what the query is ranked by.
func (q Query) settled() Query {
	if c := q.Root.Children; q.Root.Op == All && len(c) > 1 && c[0].isEnglishArticle() && c[1].Op <= Prefix {
		q.article, q.Root = c[0].Words[0], combine(All, c[1:])
	}
	q.wanted, q.Root = q.Root.wanted(), q.Root.withoutParticles()
	if len(q.wanted) > 0 {
		q.Class = q.wanted[0].Class
		if slices.ContainsFunc(q.wanted, func(n Node) bool { return n.Class != q.Class }) {
			q.Class = Keyword
		}
	}
	return q
}

var (
	spacedISBN = regexp.MustCompile(`\b97[89](?: ?\d){10}\b|^\d(?: ?\d){8} [\dXx]$`)
	isbnLabel  = regexp.MustCompile(`(?i)\bisbn(?:-1[03]:?)? +(\d[\d-]{8,})`)
)

// Wanted lists the Word and Prefix nodes that a record is ranked by.
func (q Query) Wanted() []Node { return q.wanted }

// Ranks reports whether the query has words to rank by. If not, every match is equally relevant.
func (q Query) Ranks() bool { return len(q.wanted) > 0 }

// Length counts the words that a record is ranked by, a leading article aside.
func (q Query) Length() int {
	n := 0
	for _, node := range q.wanted {
		n += len(node.Words)
	}
	return n
}

// FullForms spells the query without separators: whole, and then without its article if it may have one.
func (q Query) FullForms() []string {
	words := q.words()
	forms := []string{strings.Join(words, "")}
	if len(words) > 1 && isArticle(words[0]) {
		forms = append(forms, strings.Join(words[1:], ""))
	}
	return forms
}

// words lists the query's words, its article included.
func (q Query) words() []string {
	var words []string
	if q.article != "" {
		words = append(words, q.article)
	}
	for _, node := range q.wanted {
		words = append(words, node.Words...)
	}
	return words
}

func (n Node) isEnglishArticle() bool {
	return n.Op == Word && len(n.Words) == 1 && slices.Contains(articles["eng"], n.Words[0]) &&
		(n.Class == Keyword || n.Class == Title || n.Class == Series)
}

func (n Node) wanted() []Node {
	if n.Op <= Prefix {
		return []Node{n}
	}
	var leaves []Node
	for _, child := range n.Children {
		if n.Op != Not {
			leaves = append(leaves, child.wanted()...)
		}
	}
	return leaves
}

// parser descends through tokens from lex. AND binds more tightly than OR.
type parser struct{ tokens []token }

func (p *parser) at(kind tokenKind) bool { return len(p.tokens) > 0 && p.tokens[0].kind == kind }

func (p *parser) take() token {
	t := p.tokens[0]
	p.tokens = p.tokens[1:]
	return t
}

func (p *parser) alternatives(class Class) Node {
	options := []Node{p.conjunction(class)}
	for p.at(tokenOr) {
		p.take()
		options = append(options, p.conjunction(class))
	}
	return combine(Any, options)
}

func (p *parser) conjunction(class Class) Node {
	var parts []Node
	for len(p.tokens) > 0 && !p.at(tokenOr) && !p.at(tokenClose) {
		switch {
		case p.at(tokenAnd):
			p.take()
		case p.at(tokenText):
			// Plain text is folded in one piece, so that "j. r. r." is seen to be initials.
			text := p.take().text
			for p.at(tokenText) && !strings.HasSuffix(text, "*") {
				text += " " + p.take().text
			}
			parts = append(parts, textNode(text, class))
		default:
			parts = append(parts, p.operand(class))
		}
	}
	return combine(All, parts)
}

func (p *parser) operand(class Class) Node {
	switch t := p.take(); t.kind {
	case tokenNot:
		operand := p.operand(class)
		if operand.isEmpty() {
			return operand
		}
		if operand.Op == Not {
			return operand.Children[0]
		}
		return Node{Op: Not, Children: []Node{operand}}
	case tokenClass:
		return p.operand(t.class)
	case tokenOpen:
		group := p.alternatives(class)
		p.take()
		return group
	case tokenPhrase:
		words := wordNodes(t.text, class)
		if len(words) == 0 || len(words) == 1 && len(words[0].Words) == 1 && words[0].Joined != "" {
			return combine(All, words) // an ISBN, in either form
		}
		return Node{Op: Phrase, Class: class, Children: words}
	default:
		return textNode(t.text, class)
	}
}

func (n Node) isEmpty() bool { return n.Op == All && len(n.Children) == 0 }

// combine joins nodes, without needless levels.
func combine(op Op, nodes []Node) Node {
	var children []Node
	for _, node := range nodes {
		if node.Op == op || node.isEmpty() {
			children = append(children, node.Children...)
		} else {
			children = append(children, node)
		}
	}
	switch len(children) {
	case 0:
		return Node{Op: All}
	case 1:
		return children[0]
	}
	return Node{Op: op, Children: children}
}

// textNode reads plain text, whose last word is a prefix if a star follows it.
func textNode(text string, class Class) Node {
	if class == CallNumber {
		return callNumberNode(text)
	}
	nodes := wordNodes(text, class)
	for i, node := range nodes {
		if len(node.Words) > 1 && node.Joined == "" {
			nodes[i] = Node{Op: Phrase, Class: class, Children: []Node{node}}
			if class != Author {
				nodes[i].particle = particleLength(node.Words)
			}
		}
	}
	if last := len(nodes) - 1; last >= 0 && nodes[last].Op == Word && strings.HasSuffix(text, "*") {
		words := nodes[last].Words
		if end := len(words) - 1; utf8.RuneCountInString(words[end]) > 1 {
			nodes = append(nodes[:last], wordNodes(strings.Join(words[:end], " "), class)...)
			nodes = append(nodes, Node{Op: Prefix, Class: class, Words: words[end:]})
		}
	}
	return combine(All, nodes)
}

func wordNodes(text string, class Class) []Node {
	folded := Fold(text)
	if class == CallNumber {
		folded = FoldCallNumber(text)
	}
	var nodes []Node
	for compound := range strings.FieldsSeq(folded) {
		node := Node{Op: Word, Class: class, Words: strings.Split(compound, "-")}
		joined := squash(compound)
		if long, ok := ISBN13(joined); ok {
			node.Words, node.Joined = []string{joined}, long
		} else if len(node.Words) > 1 && joinable(compound) {
			node.Joined = joined
		}
		nodes = append(nodes, node)
	}
	return nodes
}
