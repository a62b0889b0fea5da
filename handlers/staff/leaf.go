package staff

import (
	"strconv"

	"github.com/labstack/echo/v4"

	view "laurel/views/staff"
)

// lastLeaf keeps an offset within what the database takes.
const lastLeaf = 1_000_000

// readLeaf reads the page of a long table that the request asks for.
func readLeaf[T any](c echo.Context, read func(offset, limit int) ([]T, error)) (view.Leaf[T], error) {
	number, _ := strconv.Atoi(c.QueryParam("page"))
	number = min(max(number, 1), lastLeaf)
	rows, err := read((number-1)*view.LeafRows, view.LeafRows+1)
	return view.Leaf[T]{Rows: rows[:min(len(rows), view.LeafRows)], Number: number, More: len(rows) > view.LeafRows}, err
}
