package load

import "strings"

// columnList names columns that statements treat alike.
type columnList []string

func (c columnList) String() string { return strings.Join(c, ", ") }

// of qualifies each column with a table's alias.
func (c columnList) of(alias string) string { return alias + "." + strings.Join(c, ", "+alias+".") }
