package ingest

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
)

// harvest applies an OAI-PMH response's deletions. They name a record by the
// server's identifier, which usually ends in its id. A wrong guess would remove the
// wrong record, so a deletion is applied only if every record in the response fits that pattern.
type harvest struct {
	prefix     string         // of the identifiers
	seen       bool           // a record has had an identifier
	mismatched bool           // an identifier was not the prefix followed by its record's id
	deletions  map[string]int // places by identifier
}

func (h *harvest) noteRecord(identifier, id string) {
	if identifier == "" {
		return
	}
	delete(h.deletions, identifier) // a later record overrides a deletion
	prefix, ends := strings.CutSuffix(identifier, id)
	separated := prefix == "" || strings.LastIndexAny(prefix, ":/") == len(prefix)-1
	h.mismatched = h.mismatched || !ends || !separated || h.seen && prefix != h.prefix
	h.prefix, h.seen = prefix, true
}

func (h *harvest) noteDeletion(identifier string, place int) {
	if h.deletions == nil {
		h.deletions = map[string]int{}
	}
	h.deletions[identifier] = place
}

// finish is for when the whole file has been read.
func (h *harvest) finish(ctx context.Context, f *load.File) error {
	for _, identifier := range slices.Sorted(maps.Keys(h.deletions)) {
		place := h.deletions[identifier]
		id, begins := strings.CutPrefix(identifier, h.prefix)
		switch {
		case f.Import().Settings().Replace: // a replacing import removes it anyway
		case !h.seen || h.mismatched || !begins || id == "":
			f.Reject(catalog.Records, place, fmt.Sprintf("the OAI-PMH deletion of %q was not applied, since the file's other records do not show "+
				"which id that stands for; import a full harvest with --replace", identifier))
		default:
			if err := f.RemoveRecord(ctx, place, id); err != nil {
				return err
			}
		}
	}
	return nil
}
