package ranking

import "slices"

// AttributeInfo describes an attribute to the filter builder.
type AttributeInfo struct {
	Name   AttributeName
	Label  string
	Values []AttributeValue
}

// AttributeValue is a code with its English label.
type AttributeValue struct{ Code, Label string }

// Attributes lists every attribute with its usual values. Only the lists for
// format and award are closed: records carry codes beyond the others.
func Attributes() []AttributeInfo { return slices.Clone(attributes) }

// Info describes the attribute. It reports false for an unknown name.
func (n AttributeName) Info() (AttributeInfo, bool) {
	i := slices.IndexFunc(attributes, func(info AttributeInfo) bool { return info.Name == n })
	if i < 0 {
		return AttributeInfo{}, false
	}
	return attributes[i], true
}

// Label is the English name of the value, or its code if it has none.
func (a Attribute) Label() string {
	if label, ok := a.label(); ok {
		return label
	}
	return a.Value
}

func (a Attribute) label() (string, bool) {
	info, _ := a.Name.Info()
	for _, value := range info.Values {
		if value.Code == a.Value {
			return value.Label, true
		}
	}
	return "", false
}

var attributes = []AttributeInfo{
	{AttrFormat, "Format", []AttributeValue{
		{"book", "Book"}, {"large_print", "Large print"}, {"graphic_novel", "Graphic novel"}, {"ebook", "E-book"},
		{"audiobook", "Audiobook"}, {"playaway", "Playaway"}, {"eaudio", "E-audiobook"}, {"dvd", "DVD"},
		{"bluray", "Blu-ray"}, {"bluray_4k", "4K Blu-ray"}, {"video", "Video"}, {"evideo", "Streaming video"},
		{"music", "Music"}, {"score", "Score"}, {"serial", "Magazine or journal"}, {"map", "Map"},
		{"software", "Software"}, {"video_game", "Video game"}, {"kit", "Kit"}, {"braille", "Braille"},
		{"microform", "Microform"}, {"archival", "Archival material"}, {"other", "Other"},
	}},
	{AttrLanguage, "Language", []AttributeValue{
		{"eng", "English"}, {"spa", "Spanish"}, {"fre", "French"}, {"ara", "Arabic"}, {"ben", "Bengali"},
		{"chi", "Chinese"}, {"cze", "Czech"}, {"dan", "Danish"}, {"dut", "Dutch"}, {"fin", "Finnish"},
		{"ger", "German"}, {"gre", "Greek"}, {"heb", "Hebrew"}, {"hin", "Hindi"}, {"hun", "Hungarian"},
		{"ita", "Italian"}, {"jpn", "Japanese"}, {"kor", "Korean"}, {"lat", "Latin"}, {"nor", "Norwegian"},
		{"pan", "Panjabi"}, {"per", "Persian"}, {"pol", "Polish"}, {"por", "Portuguese"}, {"rus", "Russian"},
		{"swe", "Swedish"}, {"tgl", "Tagalog"}, {"tur", "Turkish"}, {"ukr", "Ukrainian"}, {"urd", "Urdu"},
		{"vie", "Vietnamese"}, {"wel", "Welsh"}, {"mul", "Several languages"}, {"zxx", "No language"},
	}},
	{AttrAudience, "Audience", []AttributeValue{
		{"a", "Preschool"}, {"b", "Ages 5 to 8"}, {"c", "Ages 9 to 13"}, {"j", "Children"}, {"d", "Teens"},
		{"e", "Adults"}, {"f", "Specialists"}, {"g", "General"},
	}},
	{AttrLitForm, "Literary form", []AttributeValue{
		{"0", "Non-fiction"}, {"1", "Fiction"}, {"d", "Drama"}, {"e", "Essays"}, {"f", "Novels"},
		{"h", "Humour and satire"}, {"i", "Letters"}, {"j", "Short stories"}, {"m", "Mixed forms"},
		{"p", "Poetry"}, {"s", "Speeches"},
	}},
	{AttrItemType, "Type of material", []AttributeValue{
		{"a", "Text"}, {"c", "Printed music"}, {"d", "Manuscript music"}, {"e", "Map"}, {"f", "Manuscript map"},
		{"g", "Film or video"}, {"i", "Spoken recording"}, {"j", "Music recording"}, {"k", "Picture"},
		{"m", "Computer file"}, {"o", "Kit"}, {"p", "Mixed materials"}, {"r", "Object"}, {"t", "Manuscript"},
	}},
	{AttrItemForm, "Form of item", []AttributeValue{
		{"a", "Microfilm"}, {"b", "Microfiche"}, {"c", "Micro-opaque"}, {"d", "Large print"}, {"f", "Braille"},
		{"o", "Online"}, {"q", "Electronic, on a carrier"}, {"r", "Print reproduction"}, {"s", "Electronic"},
	}},
	{AttrBibLevel, "Bibliographic level", []AttributeValue{
		{"m", "Single work"}, {"s", "Serial"}, {"a", "Part of a single work"}, {"b", "Part of a serial"},
		{"c", "Collection"}, {"d", "Part of a collection"}, {"i", "Continually updated"},
	}},
	{AttrVRFormat, "Video format", []AttributeValue{
		{"v", "DVD"}, {"s", "Blu-ray"}, {"b", "VHS"}, {"a", "Betamax"}, {"c", "U-matic"}, {"g", "Laserdisc"}, {"z", "Other"},
	}},
	{AttrSRFormat, "Sound format", []AttributeValue{
		{"f", "CD"}, {"b", "33⅓ rpm record"}, {"c", "45 rpm record"}, {"d", "78 rpm record"}, {"l", "Cassette"}, {"z", "Other"},
	}},
	{AttrAward, "Has an award note", []AttributeValue{{"yes", "Yes"}}},
}
