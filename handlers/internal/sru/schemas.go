package sru

import (
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/handlers/internal/metadata"
	"laurel/handlers/internal/sru/internal/diagnostic"
)

// recordSchema is a form in which records can be retrieved.
type recordSchema struct {
	name, identifier, title string
	definition              metadata.Schema
	aliases                 []string // other names that clients are set up with
	write                   func(detail *catalog.Detail, tree catalog.Tree, origin string) ([]byte, error)
}

// schemas begins with the default.
var schemas = []recordSchema{
	{
		"marcxml", "info:srw/schema/1/marcxml-v1.1", "MARCXML", metadata.MARCSchema, []string{"marc21", "marc21-xml", "marc", "usmarc"},
		func(detail *catalog.Detail, tree catalog.Tree, _ string) ([]byte, error) {
			return metadata.MARCXML(detail, tree)
		},
	},
	{
		"dc", "info:srw/schema/1/dc-v1.1", "Dublin Core", metadata.SRUDublinCore, []string{"srw_dc", "http://purl.org/dc/elements/1.1/"},
		func(detail *catalog.Detail, _ catalog.Tree, origin string) ([]byte, error) {
			return metadata.DublinCore(metadata.SRUDublinCore, &detail.Record, origin)
		},
	},
}

func findSchema(name string) (recordSchema, error) {
	for _, s := range schemas {
		names := append([]string{s.name, s.identifier, s.definition.Namespace}, s.aliases...)
		if name == "" || slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(known, name) }) {
			return s, nil
		}
	}
	return recordSchema{}, diagnostic.UnknownSchema.With(name)
}
