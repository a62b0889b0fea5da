package synthetic

import "strings"

var functionWords = strings.Fields(`the of and a in to for with on is his her from by an as that at their it
	who when this are he she but into how about`)

var commonWords = strings.Fields(`life new world story book history american family love war guide young time
	years people home children man art woman great first little house day night secret city death school`)

// vocabulary has function words at its head, then common English words, then made-up ones.
var vocabulary = zipf{500_000, 1}

var (
	onsets = strings.Fields("b c d f g h j k l m n p r s t v w z br ch cl dr fl gr pl sh st tr")
	vowels = strings.Fields("a e i o u ai ea oo")
	// Some endings are English suffixes, which gives stemming something to do.
	endings = []string{"n", "r", "l", "t", "m", "", "ck", "nd", "ns", "rs", "ning", "ted", "sh"}
)

// madeUp is a pronounceable word; higher numbers give longer ones.
func madeUp(n int) string {
	syllables := len(onsets) * len(vowels)
	var word strings.Builder
	// Stepping the ending with the syllable keeps neighbouring ranks from looking alike.
	ending := endings[n%len(endings)]
	for n += syllables; ; n /= syllables {
		syllable := n % syllables * 37 % syllables
		word.WriteString(onsets[syllable%len(onsets)])
		word.WriteString(vowels[syllable/len(onsets)])
		if n < syllables {
			return word.String() + ending
		}
	}
}

func wordAt(rank int) string {
	if rank < len(functionWords) {
		return functionWords[rank]
	}
	rank -= len(functionWords)
	if rank < len(commonWords) {
		return commonWords[rank]
	}
	return madeUp(rank)
}

func (d rng) contentWord() string {
	for {
		if rank := vocabulary.draw(d); rank >= len(functionWords) {
			return wordAt(rank)
		}
	}
}

// phrase is so many words, the last of which is not a function word.
func (d rng) phrase(words int) string {
	var text strings.Builder
	for range words - 1 {
		text.WriteString(wordAt(vocabulary.draw(d)))
		text.WriteByte(' ')
	}
	text.WriteString(d.contentWord())
	return text.String()
}

// prose is about so many words, in sentences.
func (d rng) prose(words int) string {
	var sentences []string
	for words > 0 {
		length := min(d.around(15), words)
		sentences = append(sentences, capital(d.phrase(length))+".")
		words -= length
	}
	return strings.Join(sentences, " ")
}

func (d rng) properName(names zipf) string { return capital(madeUp(names.draw(d)*7 + 3001)) }

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func pick[T any](d rng, choices []T) T { return choices[zipf{len(choices), 1}.draw(d)] }
