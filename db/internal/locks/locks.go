// Package locks names the advisory locks that more than one package takes.
package locks

// ImportQueue is held by whatever is writing records or the search index: "LAUIMPRT" in ASCII.
const ImportQueue int64 = 0x4c4155494d505254
