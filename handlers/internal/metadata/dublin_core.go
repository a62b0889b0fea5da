package metadata

import (
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

// Each protocol has its own schema for the element that holds the Dublin Core elements.
var (
	OAIDublinCore = Schema{"http://www.openarchives.org/OAI/2.0/oai_dc/", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"}
	SRUDublinCore = Schema{"info:srw/schema/1/dc-schema", "http://www.loc.gov/standards/sru/recordSchemas/dc-schema.xsd"}
)

type dublinCore struct {
	XMLName     xml.Name
	Namespaces  []xml.Attr `xml:",any,attr"`
	Title       []string   `xml:"dc:title"`
	Creator     []string   `xml:"dc:creator"`
	Contributor []string   `xml:"dc:contributor"`
	Subject     []string   `xml:"dc:subject"`
	Description []string   `xml:"dc:description"`
	Publisher   []string   `xml:"dc:publisher"`
	Date        []string   `xml:"dc:date"`
	Type        []string   `xml:"dc:type"`
	Format      []string   `xml:"dc:format"`
	Identifier  []string   `xml:"dc:identifier"`
	Language    []string   `xml:"dc:language"`
	Relation    []string   `xml:"dc:relation"`
}

// DublinCore is a record in simple Dublin Core. Its first identifier is its page on the site at origin.
func DublinCore(schema Schema, record *catalog.Record, origin string) ([]byte, error) {
	prefix := "oai_dc"
	if schema == SRUDublinCore {
		prefix = "srw_dc"
	}
	dc := dublinCore{
		XMLName: xml.Name{Local: prefix + ":dc"},
		Namespaces: append([]xml.Attr{
			{Name: xml.Name{Local: "xmlns:" + prefix}, Value: schema.Namespace},
			{Name: xml.Name{Local: "xmlns:dc"}, Value: "http://purl.org/dc/elements/1.1/"},
		}, schema.Attributes()...),
		Title: present(record.Title.String()), Creator: present(FullName(record.Author)), Description: Notes(&record.Description),
		Publisher: present(record.Publisher), Type: present(Type(record.Format())), Format: present(string(record.Format()), record.Extent),
		Identifier: identifiers(record, origin), Language: record.Languages,
	}
	for _, title := range record.Vernacular {
		dc.Title = append(dc.Title, title.String())
	}
	for _, name := range record.Contributors {
		dc.Contributor = append(dc.Contributor, FullName(name))
	}
	for _, subject := range record.Subjects {
		dc.Subject = append(dc.Subject, strings.ReplaceAll(subject, catalog.SubjectSeparator, " -- "))
	}
	if record.Year > 0 {
		dc.Date = present(strconv.Itoa(record.Year))
	}
	for _, series := range record.Series {
		dc.Relation = append(dc.Relation, strings.Join(present(series.Title, series.Volume), " ; "))
	}
	return xml.Marshal(dc)
}

func identifiers(record *catalog.Record, origin string) []string {
	all := []string{origin + link.Record(record.Code)}
	for _, isbn := range record.ISBNs {
		all = append(all, "urn:isbn:"+isbn)
	}
	for _, issn := range record.ISSNs {
		all = append(all, "urn:issn:"+issn)
	}
	for _, doi := range record.DOIs {
		all = append(all, "info:doi/"+doi)
	}
	for _, online := range record.WebLinks() {
		all = append(all, online.URL)
	}
	return all
}

// FullName is a name with its dates.
func FullName(name catalog.Name) string { return strings.Join(present(name.Heading, name.Dates), ", ") }

// Notes are the values of dc:description.
func Notes(d *catalog.Description) []string {
	return present(slices.Concat([]string{d.Summary, d.Contents, d.Edition}, d.Awards, d.Notes)...)
}

// Type is a format's term in the DCMI Type Vocabulary, or empty if it has none.
func Type(format ranking.Format) string {
	for name, formats := range formatsByType {
		if slices.Contains(formats, format) {
			return name
		}
	}
	return ""
}

var formatsByType = map[string][]ranking.Format{
	"Text": {
		ranking.FormatBook, ranking.FormatLargePrint, ranking.FormatEbook, ranking.FormatSerial, ranking.FormatScore,
		ranking.FormatBraille, ranking.FormatMicroform, ranking.FormatGraphicNovel,
	},
	"Sound":       {ranking.FormatAudiobook, ranking.FormatEaudio, ranking.FormatMusic, ranking.FormatPlayaway},
	"MovingImage": {ranking.FormatDVD, ranking.FormatBluray, ranking.FormatBluray4K, ranking.FormatVideo, ranking.FormatEvideo},
	"StillImage":  {ranking.FormatMap},
	"Software":    {ranking.FormatSoftware, ranking.FormatVideoGame},
	"Collection":  {ranking.FormatKit, ranking.FormatArchival},
}

func present(values ...string) []string {
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}
