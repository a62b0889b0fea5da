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
)
