// Package protocoltest has what the tests of SRU and OAI-PMH share: a small consortium, and a client that reads XML.
package protocoltest

import (
	"bytes"
	"encoding/xml"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/handlers"
	"laurel/jobs/ingest/ingesttest"
)

// Secret is in everything of the consortium's that patrons may not see.
const Secret = "SECRET"

// Consortium makes a database in which patrons find the records emma, hobbit, women, "e/8 é", nature and odd.
func Consortium(t *testing.T) *db.Store {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name,parent,hidden\nTOWN,Town & Country,,\nELM,Elm Street,TOWN,\nOAK 2,Oak Lane,TOWN,\nSECRETLIB,SECRET store,TOWN,yes\n",
		"records.csv": `id,title,author,year,format,language,isbn,issn,publisher,subjects,url
hobbit,The hobbit: or there and back again,"Tolkien, J. R. R.",1937,book,eng,0261102214,,Allen & Unwin,Dragons--Fiction,
women,Women and dragons,"Penguin, Ann",1999,dvd,fre,,,Gallimard,Dragons,
e/8 é,Emma in winter,"Farmer, Penelope",,ebook,eng,,,Penguin,,https://example.org/emma
nature,Nature,,1869,serial,eng,,0028-0836,,,
unshelved,SECRET title,,2001,book,eng,,,,,
`,
		"records.mrk": `=LDR  00000nam a2200000 a 4500
=001  ocm123
=003  OCoLC
=008  000101s1815\\\\enk\\\\\\\\\\\000\1\eng\d
=035  \\$a00280836
=100  1\$aAusten, Jane,$d1775-1817.
=245  10$aEmma /$cJane Austen.
=260  \\$aLondon :$bPenguin,$c1815.
=541  0\$aSECRET donor
=710  2\$aAusten Society.
=856  40$uhttps://example.org/SECRET$9SECRETLIB
=999  \\$cemma$demma
=955  \\$aSECRET note

=LDR  00000nam a2200000 a 4500
=001  odd
=245  #X$aWar AND <peace> & "NOT" ]]> title:x$@stray

=LDR  00000nam a2200000 a 4500
=001  suppressed
=245  10$aSECRET plans
=942  \\$n1
`,
		"items.csv": `barcode,record,owner,call_number,status,hidden
1,emma,ELM,FIC AUS,Available,
2,emma,OAK 2,FIC AUS,Checked out,
SECRET3,emma,ELM,SECRET,Available,yes
SECRET4,emma,SECRETLIB,SECRET,Available,
5,hobbit,ELM,823.912 TOL,Available,
6,women,OAK 2,DVD WOM,Available,
SECRET7,unshelved,ELM,,Available,yes
`,
		"badges.json": `[{"name": "Films", "scope": "TOWN", "parameter": "has_copies", "fixed_rating": 5, "attribute_filter": {"attr": "format", "value": "dvd"}}]`,
	})
	return store
}

// Serve serves a feature on a loopback port, and gives its address.
func Serve(t *testing.T, feature handlers.Feature) string {
	t.Helper()
	log := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	server := httptest.NewServer(handlers.New(handlers.Config{Log: log}, feature))
	t.Cleanup(server.Close)
	return server.URL
}

// Element is an element of a response.
type Element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Text       string     `xml:",chardata"`
	Children   []Element  `xml:",any"`
}

// All finds the elements with a name, at any depth.
func (e Element) All(name string) (found []Element) {
	for _, child := range e.Children {
		if child.XMLName.Local == name {
			found = append(found, child)
		}
		found = append(found, child.All(name)...)
	}
	return found
}

// First is the first of All, or the zero Element.
func (e Element) First(name string) Element { return append(e.All(name), Element{})[0] }

// Texts joins the texts of All with a bar.
func (e Element) Texts(name string) string {
	var texts []string
	for _, found := range e.All(name) {
		texts = append(texts, found.Text)
	}
	return strings.Join(texts, "|")
}

// Attribute is the value of an attribute, or empty.
func (e Element) Attribute(name string) string {
	for _, attribute := range e.Attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

// Ask makes a request, which is a POST if it has a body. The answer must be well-formed XML with no Secret in it.
func Ask(t *testing.T, address, body string) Element {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	var root Element
	if err == nil {
		err = xml.Unmarshal(content, &root)
	}
	if err != nil || response.StatusCode != http.StatusOK || bytes.Contains(content, []byte(Secret)) && !strings.Contains(address, Secret) {
		t.Fatalf("%s %s: status %d, error %v:\n%s", address, body, response.StatusCode, err, content)
	}
	return root
}

// Run runs a client from a Debian package, and gives what it printed. Without it the test is skipped.
func Run(t *testing.T, debianPackage, input, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		dbtest.Missing(t, program+" is not installed; Debian has it in "+debianPackage)
	}
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stdin, command.Dir = strings.NewReader(input), t.TempDir()
	command.Env = append(command.Environ(), "HOME="+command.Dir, "http_proxy=", "HTTP_PROXY=")
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return string(output)
}
