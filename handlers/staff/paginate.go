package staff

import (
	"strconv"

	"github.com/labstack/echo/v4"

	view "laurel/views/staff"
)

// maxPageNumber keeps an offset within what the database takes.
const maxPageNumber = 1_000_000

// paginate reads the page of a long table that the request asks for.
func paginate[T any](c echo.Context, read func(offset, limit int) ([]T, error)) (view.TablePage[T], error) {
	number, _ := strconv.Atoi(c.QueryParam("page"))
	number = min(max(number, 1), maxPageNumber)
	rows, err := read((number-1)*view.TablePageRows, view.TablePageRows+1)
	return view.TablePage[T]{Rows: rows[:min(len(rows), view.TablePageRows)], Number: number, More: len(rows) > view.TablePageRows}, err
}
