package staff_test

import (
	"os"
	"testing"

	"laurel/db/dbtest"
)

func TestMain(m *testing.M) { os.Exit(dbtest.SlowMain(m)) }
