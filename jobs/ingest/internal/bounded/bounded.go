// Package bounded keeps a small file from causing a great deal of work: it
// limits how far compressed data may expand, and lets reading be cancelled.
package bounded

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
)

// Compressed data may expand to maxRatio times its size, plus allowance. Real
// exports expand 5 to 50 times, and a run of one byte about 1,000 times.
const (
	maxRatio  = 250
	allowance = 8 << 20
)

// ErrExpansion is the error for compressed data that expands too far.
var ErrExpansion = fmt.Errorf("it unpacks to more than %d times its size, which no real export does; if it is one, unpack it first", maxRatio)

// CheckExpansion returns ErrExpansion if the sizes are too far apart.
func CheckExpansion(packed, unpacked uint64) error {
	if unpacked > allowance && (unpacked-allowance)/maxRatio > packed {
		return ErrExpansion
	}
	return nil
}

// Gunzip decompresses src. Reading fails with ErrExpansion once it has expanded too far.
func Gunzip(src io.Reader) (io.Reader, error) {
	packed := &countingReader{src: src}
	unzipped, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	return gunzipper{packed, &countingReader{src: unzipped}}, nil
}

type gunzipper struct{ packed, unpacked *countingReader }

func (g gunzipper) Read(p []byte) (int, error) {
	if err := CheckExpansion(g.packed.count, g.unpacked.count); err != nil {
		return 0, err
	}
	return g.unpacked.Read(p)
}

type countingReader struct {
	src   io.Reader
	count uint64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.src.Read(p)
	c.count += uint64(n)
	return n, err
}

// Cancellable is data whose reads fail with context.Canceled once done is closed.
func Cancellable(data io.ReaderAt, done <-chan struct{}) io.ReaderAt {
	return cancellable{data, done}
}

type cancellable struct {
	data io.ReaderAt
	done <-chan struct{}
}

func (c cancellable) ReadAt(p []byte, offset int64) (int, error) {
	select {
	case <-c.done:
		return 0, context.Canceled
	default:
		return c.data.ReadAt(p, offset)
	}
}
