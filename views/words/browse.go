package words

import "laurel/db/catalog"

// Browse is the text of the lists that patrons browse.
type Browse struct {
	Link    string // to the lists, from every page
	Button  string // in the search form; very short
	Lists   string
	From    string
	Go      string
	Letters string
	See     string
	SeeAlso string
	More    Plural // records that a call number has beyond those shown
	PastEnd Text1  // what was typed
	Empty   string
	Nearby  string
	Shelf   string
	ThisOne string
	Around  Text1 // heading

	Collection  string // a location group
	Collections string

	Headings map[catalog.BrowseList]string // of a list's page
	Names    map[catalog.BrowseList]string
	Hints    map[catalog.BrowseList]string // what to type
}

var englishBrowse = Browse{
	Link: "Browse A–Z", Button: "A–Z", Lists: "Lists to browse", From: "Start from", Go: "Browse", Letters: "Jump to a letter",
	See: "See", SeeAlso: "See also", More: Plural{"and {n} more", "and {n} more"},
	PastEnd: "Nothing in this list comes after “{1}”.", Empty: "There is nothing here. Try another library, or fewer filters.",
	Nearby: "Nearby on the shelf", Shelf: "Browse the shelf", ThisOne: "This title", Around: "Browse the list at {1}",
	Collection: "Collection", Collections: "Collections",
	Headings: byList("Browse by author", "Browse by subject", "Browse by series", "Browse by title", "Browse by call number"),
	Names:    byList("Authors", "Subjects", "Series", "Titles", "Call numbers"),
	Hints:    byList("Surname first", "The first words of a subject", "The first words of a series", "The first words of a title", "A call number, or its beginning"),
}

var spanishBrowse = Browse{
	Link: "Índices A–Z", Button: "A–Z", Lists: "Índices", From: "Empezar por", Go: "Explorar", Letters: "Ir a una letra",
	See: "Véase", SeeAlso: "Véase además", More: Plural{"y {n} más", "y {n} más"},
	PastEnd: "En este índice no hay nada después de «{1}».", Empty: "Aquí no hay nada. Pruebe con otra biblioteca o con menos filtros.",
	Nearby: "Cerca en la estantería", Shelf: "Explorar la estantería", ThisOne: "Este título", Around: "Explorar el índice desde {1}",
	Collection: "Sección", Collections: "Secciones",
	Headings: byList("Índice de autores", "Índice de materias", "Índice de series", "Índice de títulos", "Índice de signaturas"),
	Names:    byList("Autores", "Materias", "Series", "Títulos", "Signaturas"),
	Hints: byList("Primero el apellido", "Las primeras palabras de una materia", "Las primeras palabras de una serie",
		"Las primeras palabras de un título", "Una signatura o su comienzo"),
}

var frenchBrowse = Browse{
	Link: "Index A–Z", Button: "A–Z", Lists: "Index", From: "À partir de", Go: "Parcourir", Letters: "Aller à une lettre",
	See: "Voir", SeeAlso: "Voir aussi", More: Plural{"et {n} autre", "et {n} autres"},
	PastEnd: "Rien ne suit «\u00a0{1}\u00a0» dans cet index.", Empty: "Il n’y a rien ici. Essayez une autre bibliothèque ou moins de filtres.",
	Nearby: "À proximité en rayon", Shelf: "Parcourir le rayon", ThisOne: "Ce titre", Around: "Parcourir l’index à partir de {1}",
	Collection: "Section", Collections: "Sections",
	Headings: byList("Index des auteurs", "Index des sujets", "Index des collections", "Index des titres", "Index des cotes"),
	Names:    byList("Auteurs", "Sujets", "Collections", "Titres", "Cotes"),
	Hints: byList("Le nom de famille d’abord", "Les premiers mots d’un sujet", "Les premiers mots d’une collection",
		"Les premiers mots d’un titre", "Une cote ou son début"),
}

func byList(authors, subjects, series, titles, callNumbers string) map[catalog.BrowseList]string {
	return map[catalog.BrowseList]string{
		catalog.BrowseAuthors: authors, catalog.BrowseSubjects: subjects, catalog.BrowseSeries: series,
		catalog.BrowseTitles: titles, catalog.BrowseCallNumbers: callNumbers,
	}
}
