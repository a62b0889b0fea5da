package authority

import "laurel/db/catalog"

// Relation is the kind of a cross reference. The values are stored.
type Relation int

// The relations.
const (
	None    Relation = iota
	See              // from a form that the library does not use
	SeeAlso          // from another name of the same person or body, or from a related subject
	// Reciprocal is a SeeAlso the other way round. The library may have nothing under the heading that it leads to.
	Reciprocal
)

// CrossReference leads from one place in a list of authors or subjects to another.
type CrossReference struct {
	catalog.Reference
	Relation Relation
}

// CrossReferences lists the references that lead to a description's headings, and the reciprocals of those.
func (f File) CrossReferences(d *catalog.Description) []CrossReference {
	if len(f) == 0 {
		return nil
	}
	var references []CrossReference
	for _, h := range headingsOf(d) {
		add := func(relation Relation, from, to string) {
			references = append(references, CrossReference{catalog.Reference{From: from, To: to, Facet: h.facet}, relation})
		}
		for _, record := range f.matching(h) {
			for _, form := range record.See {
				add(See, form, h.written)
			}
			others := record.SeeAlso
			if h.facet == catalog.FacetSubject {
				others = record.Related
			}
			for _, other := range others {
				add(SeeAlso, other, h.written)
				if !h.subdivided {
					add(Reciprocal, h.written, other)
				}
			}
		}
	}
	return references
}
