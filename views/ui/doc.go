// Package ui holds what the catalogue and the staff pages share: the document
// around every page, icons and a few small components.
package ui
