package main

import "testing"

func TestAnEmptyVariableLeavesItsFlagAtTheDefault(t *testing.T) {
	program{t: t}.withEnv("LAUREL_LOG_FORMAT=", "LAUREL_LOG_LEVEL=", "LAUREL_DRY_RUN=", "LAUREL_RATE_LIMIT=").ok("version")
}
