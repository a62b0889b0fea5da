// Package oai serves the catalogue to harvesters by OAI-PMH 2.0.
package oai

import (
	"cmp"
	"errors"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/handlers/internal/metadata"
)

const (
	path            = "/oai"
	defaultPageSize = 200
)

// Handler owns the OAI-PMH route.
type Handler struct {
	Engine     *search.Engine
	Repository Repository
}

// Routes implements handlers.Feature.
func (h *Handler) Routes(r *handlers.Router) {
	r.Read(path, h.serve, handlers.AnyOrigin)
	r.POST(path, h.serve, handlers.AnyOrigin)
}

// exchange is one request and its response.
type exchange struct {
	echo.Context
	*Handler
	state  *search.State
	answer response
}

// serve answers every refusal with an OAI-PMH error. Only a failure of the server itself is an HTTP error.
func (h *Handler) serve(c echo.Context) error {
	state, err := h.Engine.State(c.Request().Context())
	if err != nil {
		return err
	}
	x := &exchange{Context: c, Handler: h, state: state}
	x.answer.Schema, x.answer.Request.URL = protocolSchema.Attributes(), handlers.Origin(c)+path
	r, err := readRequest(c)
	if err == nil {
		x.answer.Request.Arguments = r.attributes()
		err = verbs[r.verb].answer(x, r)
	}
	if refusal, ok := errors.AsType[*protocolError](err); ok {
		x.answer.Error = refusal
		if refusal.Code == badArgument { // the response then repeats no arguments
			x.answer.Request.Arguments = nil
		}
	} else if err != nil {
		return err
	}
	if x.answer.Date == "" {
		if _, err := x.harvest(catalog.Harvest{}); err != nil {
			return err
		}
	}
	return handlers.SendXML(c, echo.MIMETextXML, x.answer)
}

// harvest reads from the catalogue, and dates the response so that a harvest from that date will miss nothing.
func (x *exchange) harvest(request catalog.Harvest) (catalog.Harvested, error) {
	found, err := x.Engine.Harvest(x.Request().Context(), request)
	x.answer.Date = datestamp(found.AsOf)
	return found, err
}

func (x *exchange) identify(request) error {
	found, err := x.harvest(catalog.Harvest{})
	x.answer.Identify = &identity{
		Name: cmp.Or(x.state.Settings.Appearance().Name, x.state.Tree.Top().Name), URL: x.answer.Request.URL, Version: "2.0",
		Email: x.Repository.email(), Earliest: datestamp(found.Earliest), Deleted: "persistent", Granularity: "YYYY-MM-DDThh:mm:ssZ", Compression: "gzip",
		Identifiers: identifierScheme{
			Schema: identifierSchema.Attributes(), Scheme: "oai", Domain: x.Repository.domain(), Delimiter: ":", Sample: x.Repository.identifier("1"),
		},
	}
	return err
}

// format is a form in which records can be harvested. Every record has every one.
type format struct {
	Prefix    string `xml:"metadataPrefix"`
	Location  string `xml:"schema"`
	Namespace string `xml:"metadataNamespace"`
}

var (
	marc21     = format{"marc21", metadata.MARCSchema.Location, metadata.MARCSchema.Namespace}
	dublinCore = format{"oai_dc", metadata.OAIDublinCore.Location, metadata.OAIDublinCore.Namespace}
)

func checkPrefix(prefix string) error {
	if prefix != marc21.Prefix && prefix != dublinCore.Prefix {
		return refuse(cannotDisseminateFormat, "the metadata prefixes are %s and %s", marc21.Prefix, dublinCore.Prefix)
	}
	return nil
}

func (x *exchange) listMetadataFormats(r request) error {
	if r.identifier != "" {
		if _, err := x.find(r.identifier, false); err != nil {
			return err
		}
	}
	x.answer.Formats = &formatList{[]format{marc21, dublinCore}}
	return nil
}

// listSets needs no resumption token: even a large consortium has few libraries.
func (x *exchange) listSets(r request) error {
	if r.token != "" {
		return errBadToken
	}
	x.answer.Sets = &setList{}
	for _, library := range x.state.Tree.Public() {
		x.answer.Sets.Sets = append(x.answer.Sets.Sets, set{setSpec(library), cmp.Or(library.Name, library.Code)})
	}
	return nil
}

func (x *exchange) getRecord(r request) error {
	if err := checkPrefix(r.prefix); err != nil {
		return err
	}
	entry, err := x.find(r.identifier, true)
	if err != nil {
		return err
	}
	found, err := x.record(&entry, r.prefix)
	x.answer.Record = &list{Records: []record{found}}
	return err
}

func (x *exchange) find(identifier string, withRecord bool) (catalog.HarvestEntry, error) {
	unknown := refuse(idDoesNotExist, "no record has that identifier; they are like %s", x.Repository.identifier("1"))
	code, ok := x.Repository.code(identifier)
	if !ok {
		return catalog.HarvestEntry{}, unknown
	}
	found, err := x.harvest(catalog.Harvest{Code: code, Limit: 1, WithRecords: withRecord})
	if err != nil || len(found.Entries) == 0 {
		return catalog.HarvestEntry{}, cmp.Or(err, unknown)
	}
	return found.Entries[0], nil
}

func (x *exchange) header(entry *catalog.HarvestEntry) header {
	h := header{Identifier: x.Repository.identifier(entry.Code), Datestamp: datestamp(entry.Datestamp)}
	if entry.Deleted {
		h.Status = "deleted"
	}
	for _, id := range entry.Libraries {
		if library, ok := x.state.Tree.Get(id); ok {
			h.Sets = append(h.Sets, setSpec(library))
		}
	}
	return h
}

func (x *exchange) record(entry *catalog.HarvestEntry, prefix string) (r record, err error) {
	r.Header = x.header(entry)
	if entry.Deleted {
		return r, nil
	}
	r.Metadata = &innerXML{}
	if prefix == marc21.Prefix {
		r.Metadata.Content, err = metadata.MARCXML(&entry.Detail, x.state.Tree)
	} else {
		r.Metadata.Content, err = metadata.DublinCore(metadata.OAIDublinCore, &entry.Detail.Record, handlers.Origin(x.Context))
	}
	return r, err
}
