package bib

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"laurel/jobs/ingest/marc"
	"laurel/ranking"
)

// coding is how MARC says that a record has a format.
type coding struct {
	kind, level byte   // leader/06 and 07
	form        byte   // the form of item in 008
	physical    string // 007
	synonyms    string // besides the format's code and label, as keys
}

var codings = map[ranking.Format]coding{
	ranking.FormatBook:       {'a', 'm', ' ', "", "books print text hardback hardcover paperback monograph bk"},
	ranking.FormatLargePrint: {'a', 'm', 'd', "", "largetype largeprintbook"},
	ranking.FormatEbook:      {'a', 'm', 'o', "cr", "ebooks electronicbook epub"},
	ranking.FormatAudiobook:  {'i', 'm', ' ', "", "audiobooks audio bookoncd talkingbook spokenword"},
	ranking.FormatEaudio:     {'i', 'm', 'o', "cr", "downloadableaudiobook digitalaudiobook"},
	ranking.FormatDVD:        {'g', 'm', ' ', "vd |v||||", "dvds dvdvideo"},
	ranking.FormatBluray:     {'g', 'm', ' ', "vd |s||||", "bluraydisc"},
	ranking.FormatVideo:      {'g', 'm', ' ', "", "vhs film movie videorecording"},
	ranking.FormatEvideo:     {'g', 'm', 'o', "cr", "streaming onlinevideo"},
	ranking.FormatMusic:      {'j', 'm', ' ', "", "cd musiccd vinyl"},
	ranking.FormatScore:      {'c', 'm', ' ', "", "sheetmusic printedmusic"},
	ranking.FormatSerial:     {'a', 's', ' ', "", "magazine journal periodical newspaper ejournal"},
	ranking.FormatMap:        {'e', 'm', ' ', "", "maps atlas"},
	ranking.FormatSoftware:   {'m', 'm', ' ', "", "computerfile cdrom"},
	ranking.FormatKit:        {'o', 'm', ' ', "", "kits"},
	ranking.FormatBraille:    {'a', 'm', 'f', "", ""},
	ranking.FormatMicroform:  {'a', 'm', 'a', "", "microfilm microfiche"},
	ranking.FormatOther:      {'r', 'm', ' ', "", "object equipment"},

	ranking.FormatGraphicNovel: {'a', 'm', ' ', "", "graphicnovels comic comics manga"},
	ranking.FormatPlayaway:     {'i', 'm', 'q', "", "playaways"},
	ranking.FormatBluray4K:     {'g', 'm', ' ', "vd |s||||", "4k uhd 4kuhd 4kultrahd ultrahd"},
	ranking.FormatVideoGame:    {'m', 'm', ' ', "", "videogames consolegame"},
	ranking.FormatArchival:     {'p', 'c', ' ', "", "archive archives manuscript manuscripts"},
}

// formatTerms has the fields that name the formats for which MARC has no code.
var formatTerms = map[ranking.Format]marc.Field{
	ranking.FormatGraphicNovel: marc.Data("380", ' ', ' ').With('a', "Graphic novels"),
	ranking.FormatPlayaway:     marc.Data("347", ' ', ' ').With('b', "Playaway"),
	ranking.FormatBluray4K:     marc.Data("347", ' ', ' ').With('b', "4K Ultra HD Blu-ray"),
	ranking.FormatVideoGame:    marc.Data("380", ' ', ' ').With('a', "Video games"),
}

// key reduces a name to its letters and digits in lower case.
func key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// codesByKey finds an attribute's codes by the keys of their codes, labels and synonyms.
func codesByKey(name ranking.AttributeName, synonyms func(code string) string) map[string]string {
	info, _ := name.Info()
	found := map[string]string{}
	for _, value := range info.Values {
		for _, word := range append(strings.Fields(synonyms(value.Code)), value.Code, value.Label) {
			found[key(word)] = value.Code
		}
	}
	return found
}

var formatsByKey = codesByKey(ranking.AttrFormat, func(code string) string { return codings[ranking.Format(code)].synonyms })

func (b *builder) format(name string) ranking.Format {
	if key(name) == "" {
		return ranking.FormatBook
	}
	code, ok := formatsByKey[key(name)]
	if !ok {
		b.notice("the format %.40q is unknown, and counts as %q", name, ranking.FormatOther)
		return ranking.FormatOther
	}
	return ranking.Format(code)
}

var audiencesByKey = codesByKey(ranking.AttrAudience, func(code string) string {
	return map[string]string{
		"b": "primary", "c": "preadolescent middlegrade", "j": "juvenile child childrens kids junior",
		"d": "teen adolescent youngadult youngadults ya", "e": "adult", "f": "specialized specialised", "g": "all allages",
	}[code]
})

func (b *builder) audience(name string) byte {
	if code, ok := audiencesByKey[key(name)]; ok {
		return code[0]
	}
	if key(name) != "" {
		b.notice("the audience %.40q is unknown, and was left out", name)
	}
	return ' '
}

// marcLanguages lists the ISO 639 codes for which MARC has another.
var marcLanguages = map[string]string{
	"bod": "tib", "ces": "cze", "cym": "wel", "deu": "ger", "ell": "gre", "eus": "baq", "fas": "per", "fra": "fre",
	"hye": "arm", "isl": "ice", "kat": "geo", "mkd": "mac", "mri": "mao", "msa": "may", "mya": "bur", "nld": "dut",
	"ron": "rum", "slk": "slo", "sqi": "alb", "zho": "chi",
}

// languagesByKey finds languages by their two-letter codes and English names.
var languagesByKey = sync.OnceValue(func() map[string]string {
	found := codesByKey(ranking.AttrLanguage, func(string) string { return "" })
	for _, base := range language.Supported.BaseLanguages() {
		if len(base.String()) != 2 {
			continue
		}
		for _, name := range []string{base.String(), display.English.Languages().Name(base)} {
			if _, taken := found[key(name)]; !taken && name != "" {
				found[key(name)] = base.ISO3()
			}
		}
	}
	return found
})

func (b *builder) languages(names string) []string {
	var languages []string
	for _, name := range splitList(names) {
		word := name
		if len(name) > 2 && has("-_", name[2]) {
			word = name[:2] // en-GB
		}
		code, known := languagesByKey()[key(word)]
		if !known {
			code = key(word)
		}
		if marcCode, differs := marcLanguages[code]; differs {
			code = marcCode
		}
		if !isLanguageCode(code) {
			b.notice("the language %.40q is unknown, and was left out", name)
			continue
		}
		languages = appendNew(languages, code)
	}
	return languages
}

func isLanguageCode(code string) bool {
	return len(code) == 3 && strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") == ""
}
