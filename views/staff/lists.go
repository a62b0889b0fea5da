package staff

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"laurel/db/catalog"
	"laurel/views/link"
	"laurel/views/words"
)

// The pages about lists.
const (
	ListsPath      = "/staff/lists"
	ListPath       = ListsPath + "/titles" // takes a list by its name
	ListDeletePath = ListsPath + "/delete"
)

// ListURL is the address of a list's page.
func ListURL(id catalog.ListID) string { return ListsPath + "/" + strconv.Itoa(int(id)) }

// ListPositionURL is the address of the row with a position, counted from 1.
func ListPositionURL(id catalog.ListID, position int) string {
	return fmt.Sprintf("%s?page=%d#position-%d", ListURL(id), (position-1)/TablePageRows+1, position)
}

func listDeleteURL(list catalog.List) string {
	if list.ID == 0 {
		return ListDeletePath + "?" + url.Values{"list": {list.Name}}.Encode()
	}
	return ListDeletePath + "?id=" + strconv.Itoa(int(list.ID))
}

// ListDirectory is every list, with the libraries that own them and the badges that may use them.
type ListDirectory struct {
	Lists  []catalog.List
	Tree   catalog.Tree
	Badges []catalog.Badge
}

// badgeNames names the badges that use a list.
func (d ListDirectory) badgeNames(id catalog.ListID) string {
	var names []string
	for _, badge := range catalog.BadgesOfList(id, d.Lists, d.Tree, d.Badges) {
		names = append(names, badge.Name)
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), ", ")
}

func (d ListDirectory) owner(id catalog.ListID) (owner catalog.Library) {
	if i := slices.IndexFunc(d.Lists, func(l catalog.List) bool { return l.ID == id }); i >= 0 {
		owner, _ = d.Tree.Get(d.Lists[i].Library)
	}
	return owner
}

func (d ListDirectory) mayChange(ctx context.Context, id catalog.ListID) bool {
	return id != 0 && ViewerOf(ctx).User.Manages(d.Tree, d.owner(id).ID)
}

// shelfURL is where patrons see a published list.
func (d ListDirectory) shelfURL(id catalog.ListID) string {
	return link.Search{}.At(d.owner(id)).List(id)
}

// ListPage is one list.
type ListPage struct {
	ListDirectory
	List    catalog.List
	Titles  TablePage[catalog.ListedRecord]
	Visible int // how many of its titles patrons can find at its library
	Form    Form
	Found   []catalog.Record // by the search for a title to add
	Pasted  *PasteOutcome    // nil unless ISBNs have just been pasted
}

// PasteOutcome says what became of pasted ISBNs.
type PasteOutcome struct {
	Added, Present int
	Missed         []catalog.PastedISBN
}

func (o PasteOutcome) summary() string {
	text := "Added " + Count(o.Added, "title") + "."
	if o.Present > 0 {
		text += " Already on the list: " + formatNumber(o.Present) + "."
	}
	if len(o.Missed) > 0 {
		text += " These were not added:"
	}
	return text
}

func whyMissed(isbn catalog.PastedISBN) string {
	switch {
	case isbn.Long == "":
		return "no ISBN of 10 or 13 digits"
	case !catalog.ValidISBN(isbn.Text):
		return "not in the catalogue, and its check digit is wrong"
	}
	return "not in the catalogue"
}

func (p ListPage) action(name string) string { return ListURL(p.List.ID) + "/" + name }

func (p ListPage) titleAction(name string, record catalog.Record) string {
	return listingsURL(p.action(name), record.Code)
}

func (p ListPage) position(row int) int { return (p.Titles.Number-1)*TablePageRows + row + 1 }

func (p ListPage) isLast(row int) bool { return !p.Titles.More && row == len(p.Titles.Rows)-1 }

func (p ListPage) shows(record catalog.Record) bool {
	return slices.ContainsFunc(p.Titles.Rows, func(row catalog.ListedRecord) bool { return row.Record.Code == record.Code })
}

// hasValues is false for a list on which being there is all that counts.
func (p ListPage) hasValues() bool {
	return slices.ContainsFunc(p.Titles.Rows, func(row catalog.ListedRecord) bool { return row.Value != 1 })
}

// recordByline tells apart records that have one title.
func recordByline(record catalog.Record) string {
	parts := []string{record.Author.Heading, words.All()[0].Formats[record.Format()]}
	if record.Year != 0 {
		parts = append(parts, strconv.Itoa(record.Year))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

func maxLength(characters int) templ.Attributes {
	return templ.Attributes{"maxlength": strconv.Itoa(characters)}
}

// Lists shows lists without their libraries.
//
// Deprecated: use ListIndex.
func Lists(lists []catalog.List, badges []catalog.Badge) templ.Component {
	return ListIndex(ListDirectory{Lists: lists, Badges: badges}, NewForm(nil))
}

// ListTitles shows the records on a list.
//
// Deprecated: use ListEditor.
func ListTitles(name string, page TablePage[catalog.ListedRecord]) templ.Component {
	return ListEditor(ListPage{List: catalog.List{Name: name}, Titles: page, Form: NewForm(nil)})
}

// DeleteList asks before the named list is deleted.
//
// Deprecated: use ConfirmListDeletion.
func DeleteList(name string) templ.Component { return ConfirmListDeletion(catalog.List{Name: name}) }
