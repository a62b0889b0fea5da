package work

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
	"laurel/ranking/sortkey"
)

// titleOf is the words that name the work: its title, part and any subtitle that is more than a description.
func titleOf(d *catalog.Description) []string {
	var language string
	if len(d.Languages) > 0 {
		language = d.Languages[0]
	}
	// A title made without subfields has its subtitle after a colon.
	head, tail, _ := strings.Cut(withoutAsides(d.Title.Proper), ": ")
	proper := filingWords(head, d.Title.Skip, language)
	part := significant(query.Words(withoutAsides(d.Title.Part)))
	subtitle := subtitleWords(tail+":"+d.Title.Subtitle, d.Author, proper)

	title := slices.Concat(proper, part, subtitle)
	uniform := uniformWords(d)
	if len(uniform) > 0 && squash(uniform) != squash(proper) {
		title = uniform
		// The uniform title of a translated set often lacks the volume.
		if volume := volumeInTitle(d.Title); volume != "" && !slices.Contains(uniform, volume) {
			title = append(title, volume)
		} else if volume == "" && !strings.Contains(d.UniformTitle, ". ") {
			title = append(title, part...)
		}
	}
	if volume := volumeOutsideTitle(d, title, language); volume != "" && !slices.Contains(title, volume) {
		title = append(title, volume)
	}
	return title
}

// uniformWords is the uniform title, if it names this work alone. For a person's work or a translation it does.
// Otherwise it is often an umbrella, such as a census with a report for every state.
func uniformWords(d *catalog.Description) []string {
	if d.UniformTitle == "" || d.UniformTitle == d.Title.String() || !isPerson(d.Author) && !d.Translated {
		return nil
	}
	return filingWords(d.UniformTitle, 0, "")
}

// alternativeTitle matches the end of "The hobbit, or, There and back again".
var alternativeTitle = regexp.MustCompile(`(?i)(?:[,.] or,|; or,?) .*`)

func filingWords(title string, skip int, language string) []string {
	title = withoutAsides(title)
	if strings.Contains(title, " or") || strings.Contains(title, " Or") {
		title = alternativeTitle.ReplaceAllString(title, "")
	}
	return significant(strings.Fields(query.Filing(query.TitleLine(title, "", skip, language))))
}

// subtitleWords leaves out the parts of a subtitle that another edition might lack.
func subtitleWords(subtitle string, author catalog.Name, proper []string) []string {
	// In "Chekhov: stories" and "Chekhov: plays" the subtitle is the real title.
	surname, _ := splitName(author)
	namesAuthor := surname != "" && slices.Contains(proper, surname)
	var words []string
	for segment := range strings.SplitSeq(withoutAsides(subtitle), ":") {
		segment = strings.TrimSpace(segment)
		if segment != "" && (namesAuthor || !isDescription(segment)) {
			words = append(words, significant(query.Words(segment))...)
		}
	}
	return words
}

var (
	// genreStatement matches "a novel" and "A Jack Reacher thriller", but not "a winter mystery", which may be a title.
	genreStatement = regexp.MustCompile(`^(?:(?i:an?) (?:(?:\p{Lu}\S*|and|&|new|short|true|historical|graphic|psychological|crime) ){0,4}` +
		`(?i:(?:novel|novella|memoir)(?: (?:of|in) \D*)?|thriller|mystery|romance|biography|autobiography|play|story|tragedy|comedy)|` +
		`(?i:(?:the )?graphic novel|(?:an? )?graphic novel adaptation|novel|stories|poems|essays|roman|romanzo|novela|récit|or,? .*|` +
		`(?:an )?(?:authoritative|complete) text\b.*))\.?$`)

	// editionStatement matches folded text such as "25th anniversary edition", but not "vermont edition".
	editionStatement = regexp.MustCompile(`^(?:(?:an?|the|and|with|new|fully|complete|revised|updated|expanded|deluxe|special|collectors|original|` +
		`anniversary|first|second|third|\d+(?:st|nd|rd|th)|movie|film|tv|media|penguin|oxford|worlds|signet|vintage|puffin|modern|library|` +
		`oprahs|reeses|kindle|` + editionWords + `) )*(?:` + editionWords + `)$`)

	// seriesStatement matches "Inheritance cycle, book 1" and "Discworld #3".
	seriesStatement = regexp.MustCompile(`(?i)^(?:\pL.*\pL\W*? (?:#|book |bk\. )\w+(?:\.\d+)?|book \w+ of .+)$`)
	seriesWord      = regexp.MustCompile(`(?i)\b(?:series|cycle|trilogy|quartet|saga)\b`)

	aside = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]`)
)

const editionWords = `edition|ed|version|unabridged|abridged|annotated|illustrated|authoritative text|large (?:print|type)|tie in|classics|` +
	`book club(?: pick)?|e ?book|audio ?book|audio cd|paperback|hardcover|online|dvd|blu ?ray|4k|uhd|widescreen|novel|sound recording|electronic resource`

// longestDescription is the length, in bytes, past which a subtitle surely says something of its own.
const longestDescription = 80

func isDescription(subtitle string) bool {
	if len(subtitle) > longestDescription {
		return false
	}
	return genreStatement.MatchString(subtitle) || isEditionStatement(subtitle) ||
		seriesWord.MatchString(subtitle) && seriesStatement.MatchString(subtitle)
}

func isEditionStatement(text string) bool {
	return editionStatement.MatchString(strings.Join(query.Words(text), " "))
}

// withoutAsides removes what is in brackets after a title, if it names an edition or a series.
func withoutAsides(title string) string {
	if !strings.ContainsAny(title, "([") {
		return title
	}
	return aside.ReplaceAllStringFunc(title, func(bracketed string) string {
		inner := bracketed[1 : len(bracketed)-1]
		if bracketed != title && (isDescription(inner) || seriesStatement.MatchString(inner)) {
			return ""
		}
		return bracketed
	})
}

var (
	captionedVolume = regexp.MustCompile(`(?i)\b(?:season|series|vol\.|volume|part|book|tome|band) (\w+)`)
	trailingVolume  = regexp.MustCompile(`\b(\d{1,3})$`)
)

func findVolume(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return sortkey.VolumeNumber(match[1])
	}
	return ""
}

func volumeInTitle(title catalog.Title) string {
	return cmp.Or(findVolume(captionedVolume, withoutAsides(title.String())), findVolume(trailingVolume, title.Short()))
}

// volumeOutsideTitle finds the number of a volume whose title is only that of its set: in the edition
// statement, or in a series of the same name. The first volume of a series often shares its name, and needs none.
func volumeOutsideTitle(d *catalog.Description, title []string, language string) string {
	if volume := findVolume(captionedVolume, d.Edition); volume != "" {
		return volume
	}
	for _, series := range d.Series {
		number := sortkey.VolumeNumber(series.Volume)
		if number != "" && number != "1" && slices.Equal(filingWords(series.Title, 0, language), title) {
			return number
		}
	}
	return ""
}

// significant drops "the", and spells "vol. II", "book two" and "2" alike.
func significant(words []string) []string {
	var spelt []string
	for i := 0; i < len(words); i++ {
		word := words[i]
		if i+1 < len(words) && slices.Contains(captions, word) {
			if number := sortkey.VolumeNumber(words[i+1]); number != "" {
				word = number
				i++
			}
		}
		if word != "the" {
			spelt = append(spelt, word)
		}
	}
	return spelt
}

var captions = []string{"volume", "vol", "v", "book", "bk", "part", "pt", "number", "no", "tome", "band", "bd"}

func startsWithDigit(word string) bool { return word != "" && '0' <= word[0] && word[0] <= '9' }

// squash joins words without spaces, so that "spider man" equals "spiderman". Numbers stay apart.
func squash(words []string) string {
	var joined strings.Builder
	for i, word := range words {
		if i > 0 && startsWithDigit(word) && startsWithDigit(words[i-1]) {
			joined.WriteByte(' ')
		}
		joined.WriteString(word)
	}
	return joined.String()
}
