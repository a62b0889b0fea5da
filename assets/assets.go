// Package assets embeds the style sheets, scripts and images in static/, and
// names each after its content so that browsers may keep it for ever.
//
// static/htmx.min.js is htmx 2.0.11, unchanged; its licence is htmx.LICENSE.
package assets

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"sync"
)

// Prefix is the path below which assets are served.
const Prefix = "/assets/"

//go:embed static
var static embed.FS

// File is an asset, ready to send.
type File struct {
	URL         string
	ContentType string
	Plain, Gzip []byte
}

// URL is the address of a file in static/, such as "base.css". It panics if there is none.
func URL(name string) string {
	file, ok := files()[name]
	if !ok {
		panic("assets: no file named " + name)
	}
	return file.URL
}

// Find gives the file at an address that URL made. One made by another version
// of the program, as during a rolling upgrade, finds the file too: compare File.URL.
func Find(url string) (File, bool) {
	name := strings.TrimPrefix(url, Prefix)
	extension := path.Ext(name)
	hashed := strings.TrimSuffix(name, extension)
	file, ok := files()[strings.TrimSuffix(hashed, path.Ext(hashed))+extension]
	return file, ok
}

// The mime package would consult the machine's own tables, which differ.
var contentTypes = map[string]string{
	".css": "text/css; charset=utf-8",
	".js":  "text/javascript; charset=utf-8",
	".svg": "image/svg+xml",
	".png": "image/png",
}

// Neither embedded files nor buffers can fail, so errors are ignored below.
var files = sync.OnceValue(func() map[string]File {
	entries, _ := fs.ReadDir(static, "static")
	all := make(map[string]File, len(entries))
	for _, entry := range entries {
		name := entry.Name()
		content, _ := static.ReadFile("static/" + name)
		sum, extension := sha256.Sum256(content), path.Ext(name)

		var packed bytes.Buffer
		writer, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
		_, _ = writer.Write(content)
		_ = writer.Close()

		all[name] = File{
			URL:         fmt.Sprintf("%s%s.%x%s", Prefix, strings.TrimSuffix(name, extension), sum[:5], extension),
			ContentType: contentTypes[extension],
			Plain:       content,
			Gzip:        packed.Bytes(),
		}
	}
	return all
})
