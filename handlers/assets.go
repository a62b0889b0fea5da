package handlers

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/assets"
)

func serveAsset(c echo.Context) error {
	path := c.Request().URL.Path
	file, ok := assets.Find(path)
	if !ok {
		return echo.ErrNotFound
	}
	header := c.Response().Header()
	header.Add(echo.HeaderVary, echo.HeaderAcceptEncoding)
	CacheForever(c, file.URL == path)
	if acceptsGzip(c) {
		header.Set(echo.HeaderContentEncoding, "gzip")
		return c.Blob(http.StatusOK, file.ContentType, file.Gzip)
	}
	return c.Blob(http.StatusOK, file.ContentType, file.Plain)
}

// CacheForever lets browsers keep a response whose address names its content,
// provided that the address asked for is the current one.
func CacheForever(c echo.Context, current bool) {
	policy := "no-cache"
	if current {
		policy = "public, max-age=31536000, immutable"
	}
	c.Response().Header().Set(echo.HeaderCacheControl, policy)
}

func acceptsGzip(c echo.Context) bool {
	for coding := range strings.SplitSeq(c.Request().Header.Get(echo.HeaderAcceptEncoding), ",") {
		name, weight, _ := strings.Cut(strings.ReplaceAll(coding, " ", ""), ";q=")
		if name == "gzip" {
			q, err := strconv.ParseFloat(weight, 64)
			return err != nil || q > 0
		}
	}
	return false
}
