package ranking

// AttributeName names a coded property of a record.
type AttributeName string

// The attributes. Format takes the Format values, language a MARC language
// code, award "yes", and the rest their one-letter MARC codes.
const (
	AttrFormat   AttributeName = "format"
	AttrLanguage AttributeName = "language"
	AttrAudience AttributeName = "audience"
	AttrLitForm  AttributeName = "lit_form"
	AttrItemType AttributeName = "item_type"
	AttrItemForm AttributeName = "item_form"
	AttrBibLevel AttributeName = "bib_level"
	AttrVRFormat AttributeName = "vr_format"
	AttrSRFormat AttributeName = "sr_format"
	AttrAward    AttributeName = "award"
)

// Attribute is one value of one attribute. A record may have several values of an attribute.
type Attribute struct {
	Name  AttributeName
	Value string
}

// String is the stored form, such as "format:dvd".
func (a Attribute) String() string { return string(a.Name) + ":" + a.Value }

// Format is the kind of thing that a patron takes home or opens.
type Format string

// The formats.
const (
	FormatBook       Format = "book"
	FormatLargePrint Format = "large_print"
	FormatEbook      Format = "ebook"
	FormatAudiobook  Format = "audiobook"
	FormatEaudio     Format = "eaudio"
	FormatDVD        Format = "dvd"
	FormatBluray     Format = "bluray"
	FormatVideo      Format = "video"
	FormatEvideo     Format = "evideo"
	FormatMusic      Format = "music"
	FormatScore      Format = "score"
	FormatSerial     Format = "serial"
	FormatMap        Format = "map"
	FormatSoftware   Format = "software"
	FormatKit        Format = "kit"
	FormatBraille    Format = "braille"
	FormatMicroform  Format = "microform"
	FormatOther      Format = "other"

	FormatGraphicNovel Format = "graphic_novel"
	FormatPlayaway     Format = "playaway"
	FormatBluray4K     Format = "bluray_4k"
	FormatVideoGame    Format = "video_game"
	FormatArchival     Format = "archival"
)

// Broader is the format that f is a kind of, or empty. A record has both, so a
// filter on books also finds printed graphic novels.
func (f Format) Broader() Format {
	switch f {
	case FormatGraphicNovel:
		return FormatBook
	case FormatPlayaway:
		return FormatAudiobook
	case FormatBluray4K:
		return FormatBluray
	case FormatVideoGame:
		return FormatSoftware
	default:
		return ""
	}
}
