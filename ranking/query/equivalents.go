package query

import (
	"slices"
	"strings"
	"sync"

	"github.com/golangci/misspell"
)

// abbreviations pairs each short form with its word. A short form may have two,
// which does not make them equal: a saint is not a street.
const abbreviations = `dr doctor
	dr docteur
	mr mister
	mrs missus
	st saint
	ste sainte
	st street
	mt mount
	mt mountain
	ft fort
	jr junior
	sr senior
	prof professor
	capt captain
	lt lieutenant
	sgt sergeant
	rev reverend
	mme madame
	mlle mademoiselle
	vs versus
	vol volume
	dept department
	govt government
	intl international
	univ university
	assn association
	bros brothers
	ave avenue
	rd road
	xmas christmas
	ok okay`

// moreSpellings are British and American pairs that package misspell lacks.
const moreSpellings = `grey gray
	greys grays
	mum mom
	axe ax
	doughnut donut
	doughnuts donuts
	judgement judgment
	acknowledgement acknowledgment
	whisky whiskey
	gaol jail
	kerb curb
	draught draft
	omelette omelet
	sulphur sulfur
	mediaeval medieval
	archaeology archeology
	aesthetics esthetics
	enquiry inquiry
	maths math
	yoghurt yogurt`

// foreignNumbers pairs figures with their French, Spanish and German words, short of those that mean something else in English.
const foreignNumbers = `2 deux 3 trois 4 quatre 5 cinq 8 huit 10 dix 11 onze 12 douze 13 treize 15 quinze 20 vingt 30 trente 50 cinquante 1000 mille
	4 cuatro 5 cinco 6 seis 7 siete 8 ocho 9 nueve 10 diez 12 doce 20 veinte 50 cincuenta 100 cien
	2 zwei 3 drei 4 vier 5 funf 6 sechs 7 sieben 8 acht 9 neun 10 zehn 100 hundert`

// homographs are American spellings that mostly mean something else, and so do not find the British word.
var homographs = []string{"story", "stories", "check", "checks", "tire", "tires", "tired", "curb", "draft"}

var synonyms = sync.OnceValue(func() map[string][]string {
	table := map[string][]string{}
	add := func(a, b string) {
		if !slices.Contains(homographs, a) {
			table[a] = append(table[a], b)
		}
		if !slices.Contains(homographs, b) {
			table[b] = append(table[b], a)
		}
	}
	for pair := range slices.Chunk(slices.Concat(misspell.DictAmerican, strings.Fields(moreSpellings+" "+abbreviations+" "+foreignNumbers)), 2) {
		add(pair[0], pair[1])
	}
	for note := 'a'; note <= 'g'; note++ {
		add(string(note)+"#", string(note)+"sharp")
	}
	return table
})

// Equivalents lists the other ways of writing a folded word, or a compound without its
// hyphens: "7" and "seven", "dr" and "doctor", "colour" and "color".
func Equivalents(word string) []string {
	forms := slices.Concat(synonyms()[word], numberForms(word), arabicForms(word))
	slices.Sort(forms)
	return slices.DeleteFunc(slices.Compact(forms), func(form string) bool { return form == word || form == "" })
}
