package sru

import (
	"cmp"
	"encoding/xml"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/handlers/internal/sru/internal/translate"
)

const zeeRex = "http://explain.z3950.org/dtd/2.0/"

// explanation is a ZeeRex record, which describes a server to its clients.
type explanation struct {
	XMLName xml.Name `xml:"http://explain.z3950.org/dtd/2.0/ explain"`
	Server  struct {
		Protocol  string `xml:"protocol,attr"`
		Version   string `xml:"version,attr"`
		Transport string `xml:"transport,attr"`
		Method    string `xml:"method,attr"`
		Host      string `xml:"host"`
		Port      string `xml:"port"`
		Database  string `xml:"database"`
	} `xml:"serverInfo"`
	Title    string       `xml:"databaseInfo>title"`
	Sets     []contextSet `xml:"indexInfo>set"`
	Indexes  []indexInfo  `xml:"indexInfo>index"`
	Schemas  []schemaInfo `xml:"schemaInfo>schema"`
	Defaults []setting    `xml:"configInfo>default"`
	Settings []setting    `xml:"configInfo>setting"`
	Supports []setting    `xml:"configInfo>supports"`
}

type contextSet struct {
	Name       string `xml:"name,attr"`
	Identifier string `xml:"identifier,attr"`
}

type indexInfo struct {
	Search    bool      `xml:"search,attr"`
	Scan      bool      `xml:"scan,attr"`
	Sort      bool      `xml:"sort,attr"`
	Title     string    `xml:"title"`
	Map       indexMap  `xml:"map"`
	Relations []setting `xml:"configInfo>supports"`
}

type indexMap struct {
	Name struct {
		Set  string `xml:"set,attr"`
		Name string `xml:",chardata"`
	} `xml:"name"`
}

type schemaInfo struct {
	Identifier string `xml:"identifier,attr"`
	Name       string `xml:"name,attr"`
	Location   string `xml:"location,attr"`
	Retrieve   bool   `xml:"retrieve,attr"`
	Title      string `xml:"title"`
}

type setting struct {
	Type  string `xml:"type,attr"`
	Value string `xml:",chardata"`
}

func settings(kind string, values ...string) (list []setting) {
	for _, value := range values {
		list = append(list, setting{kind, value})
	}
	return list
}

func (r request) explainRecord(c echo.Context, state *search.State, library catalog.Library) *record {
	e := explanation{
		Title: library.Name,
		Defaults: []setting{
			{"numberOfRecords", strconv.Itoa(defaultRecords)}, {"retrieveSchema", schemas[0].name},
			{"contextSet", "dc"}, {"index", "cql.serverChoice"}, {"relation", "="},
		},
		Settings: settings("maximumRecords", strconv.Itoa(catalog.MaxPerPage)),
		Supports: slices.Concat(settings("maskingCharacter", "*", "?"), settings("anchoring", "^"), settings("sort", ""),
			settings("relationModifier", "masked", "unmasked", "stem", "word", "string", "ignoreCase", "ignoreAccents", "relevant")),
	}
	if library.Parent == 0 {
		e.Title = cmp.Or(state.Settings.Appearance().Name, state.Tree.Top().Name)
	}
	server, site := &e.Server, url.URL{Host: c.Request().Host}
	server.Protocol, server.Version, server.Transport, server.Method = "SRU", r.version, "http", "GET POST SOAP"
	server.Host, server.Port, server.Database = site.Hostname(), cmp.Or(site.Port(), "80"), strings.TrimPrefix(c.Request().URL.EscapedPath(), "/")
	if c.Scheme() == "https" {
		server.Transport, server.Port = "https", cmp.Or(site.Port(), "443")
	}
	for _, set := range translate.ContextSets() {
		e.Sets = append(e.Sets, contextSet{set.Prefix, set.Identifier})
	}
	for _, index := range translate.Indexes() {
		for _, name := range index.Names {
			var m indexMap
			m.Name.Set, m.Name.Name, _ = strings.Cut(name, ".")
			e.Indexes = append(e.Indexes, indexInfo{
				Search: len(index.Relations) > 0, Sort: index.Sort != "", Title: index.Title, Map: m, Relations: settings("relation", index.Relations...),
			})
		}
	}
	for _, s := range schemas {
		e.Schemas = append(e.Schemas, schemaInfo{s.identifier, s.name, s.definition.Location, true, s.title})
	}
	content, _ := xml.Marshal(e) // nothing in it can fail to marshal
	return r.record(zeeRex, content)
}
