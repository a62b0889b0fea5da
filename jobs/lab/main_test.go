package lab

import (
	"testing"

	"laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }
