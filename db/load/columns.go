package load

import "laurel/db/internal/columns"

type columnList = columns.List
