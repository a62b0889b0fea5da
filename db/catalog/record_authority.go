package catalog

// Authority is an authority record: the heading that the library uses for a name or subject, and its other forms.
type Authority struct {
	Code    string `json:"-"`
	Deleted bool   `json:"-"` // the record asks to be removed
	MARC    []byte `json:"-"`

	Heading string `json:"heading"`           // as in Name.Heading or Description.Subjects
	Dates   string `json:"dates,omitempty"`   // of a person
	Subject bool   `json:"subject,omitempty"` // a topic or genre, which is never an author

	See     []string `json:"see,omitempty"`      // forms that the library does not use
	SeeAlso []string `json:"see_also,omitempty"` // other names of the same person or body
	Related []string `json:"related,omitempty"`  // the broader and related subjects of a topic, place or genre
}

// Reference says that a search found a heading by another of its forms.
type Reference struct {
	From string // the form that matched: "Clemens, Samuel Langhorne"
	To   string // the heading in the records: "Twain, Mark"
	// Facet is FacetAuthor or FacetSubject.
	Facet Facet
}
