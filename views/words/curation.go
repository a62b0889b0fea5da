package words

// Curation is the text around what staff have chosen: lists, pinned titles, messages and synonyms.
type Curation struct {
	ChosenBy     Text1 // library
	Note         string
	Pinned       string
	Message      string
	AlsoSearched Text1 // words
}

var (
	englishCuration = Curation{
		ChosenBy:     "Chosen by {1}",
		Note:         "Librarian’s note",
		Pinned:       "Recommended by the library",
		Message:      "From the library",
		AlsoSearched: "Also searched for “{1}”.",
	}
	spanishCuration = Curation{
		ChosenBy:     "Selección de {1}",
		Note:         "Nota de la biblioteca",
		Pinned:       "Recomendado por la biblioteca",
		Message:      "Aviso de la biblioteca",
		AlsoSearched: "También se ha buscado «{1}».",
	}
	frenchCuration = Curation{
		ChosenBy:     "Une sélection de {1}",
		Note:         "Le mot des bibliothécaires",
		Pinned:       "Recommandé par la bibliothèque",
		Message:      "Message de la bibliothèque",
		AlsoSearched: "La recherche porte aussi sur «\u00a0{1}\u00a0».",
	}
)
