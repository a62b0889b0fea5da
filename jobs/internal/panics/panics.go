// Package panics keeps a fault in one job from ending the process.
package panics

import (
	"fmt"
	"runtime/debug"
)

// Recover calls work, and turns a panic into an error.
func Recover(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
