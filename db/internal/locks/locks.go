// Package locks names the advisory locks that more than one package takes.
package locks

// ImportQueue is held by whatever is writing records or the search index: "LAUIMPRT" in ASCII.
const ImportQueue int64 = 0x4c4155494d505254

// Datestamp is held by an import from the moment that its change is stamped until it has committed: "LAUSTAMP" in ASCII.
const Datestamp int64 = 0x4c41555354414d50
