package query

import (
	"slices"
	"strings"
)

// expander gives the words of a query their stems and equivalents. Words in quotes match only as they are spelt.
type expander struct {
	transcribed map[string]string // by folded word, for those that were typed with ü or its like
	seen, total int               // words of the query
}

func newExpander(text string) *expander {
	e := &expander{transcribed: map[string]string{}}
	if _, changed := Transcribe(text); changed {
		for _, word := range written.FindAllString(text, -1) {
			other, _ := Transcribe(word)
			plain, transcribed := Words(word), Words(other)
			for i := range min(len(plain), len(transcribed)) {
				e.transcribed[plain[i]] = transcribed[i]
			}
		}
	}
	return e
}

func (e *expander) expand(root *Node) {
	for _, node := range root.wanted() {
		e.total += len(node.Words)
	}
	e.visit(root)
}

func (e *expander) visit(node *Node) {
	switch node.Op {
	case Word:
		e.addEquivalents(node)
		node.addStems()
	case Prefix:
		e.seen++
	case Phrase:
		for i := range node.Children {
			e.seen += len(node.Children[i].Words)
			node.Children[i].addStems() // for relevance
		}
	default:
		for i := range node.Children {
			e.visit(&node.Children[i])
		}
	}
}

func (e *expander) addEquivalents(node *Node) {
	add := func(word string, forms ...string) {
		for _, form := range forms {
			if form != word && form != "" && !slices.Contains(node.equivalents[word], form) {
				if node.equivalents == nil {
					node.equivalents = map[string][]string{}
				}
				node.equivalents[word] = append(node.equivalents[word], form)
			}
		}
	}
	add(strings.Join(node.Words, ""), standardNumberForms(*node)...)
	if node.Class == Identifier || node.Class == CallNumber {
		return
	}
	add(node.Joined, Equivalents(node.Joined)...)
	for _, word := range node.Words {
		e.seen++
		forms := append(Equivalents(word), e.transcribed[word])
		// One letter is a numeral only after a word, as in "Henry V", and "I" only at the end. In a name it is an initial.
		numeral := e.seen > 1 && node.Class != Author && node.Joined == ""
		if len(word) == 1 && word[0] > '9' && (!numeral || word == "i" && e.seen < e.total) {
			continue
		}
		add(word, slices.DeleteFunc(forms, func(form string) bool { return len(form) == 1 && form[0] > '9' && !numeral })...)
	}
}

// addStems gives "color" the stem of "colour" too, but not "dr" that of "doctoral".
func (n *Node) addStems() {
	const longestAbbreviation = 4
	if !n.Class.Fields()[0].Stemmed() {
		return
	}
	n.stems = map[string][]string{}
	for _, word := range append(slices.Clip(n.Words), n.Joined) {
		if word == "" {
			continue
		}
		n.stems[word] = Stems(word)
		if _, isNumber := Number(word); len(word) > longestAbbreviation && !isNumber && Spellable(word) {
			for _, equivalent := range n.equivalents[word] {
				n.stems[word] = append(n.stems[word], Stem(equivalent))
			}
		}
	}
}

// withoutParticles is the node without the Korean particles that its words end in. They still count towards relevance.
func (n Node) withoutParticles() Node {
	if n.particle > 0 {
		word := n.Children[0]
		word.Words = word.Words[:len(word.Words)-n.particle]
		return Node{Op: Phrase, Class: n.Class, Children: []Node{word}}
	}
	n.Children = slices.Clone(n.Children)
	for i := range n.Children {
		n.Children[i] = n.Children[i].withoutParticles()
	}
	return n
}
