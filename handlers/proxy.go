package handlers

import (
	"net"
	"net/netip"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"
)

// trustProxies believes forwarding headers from these networks, and from nobody else.
func (r *Router) trustProxies(proxies []netip.Prefix) {
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range proxies {
		address := proxy.Masked().Addr()
		trust = append(trust, echo.TrustIPRange(&net.IPNet{IP: address.AsSlice(), Mask: net.CIDRMask(proxy.Bits(), address.BitLen())}))
	}
	r.IPExtractor = echo.ExtractIPFromXFFHeader(trust...)
	r.SchemeExtractor = echo.ExtractSchemeFromHeaders(trust...)
}

// warnOfUntrustedProxy logs one warning if a request has forwarding headers and no proxy is trusted.
func (s *Server) warnOfUntrustedProxy() echo.MiddlewareFunc {
	warn := sync.OnceFunc(func() {
		s.config.Log.Warn("a request came through a proxy, but --trusted-proxy names none: its clients count as one, and cookies are not marked Secure")
	})
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			if len(s.config.TrustedProxies) == 0 && c.Request().Header.Get(echo.HeaderXForwardedFor) != "" {
				warn()
			}
			return next(c)
		}
	}
}

// enforceHTTPS tells a browser that came by HTTPS to stay on it, and marks every cookie Secure.
func enforceHTTPS(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if c.Scheme() == "https" {
			header := c.Response().Header()
			header.Set(echo.HeaderStrictTransportSecurity, "max-age=31536000")
			c.Response().Before(func() {
				for i, cookie := range header[echo.HeaderSetCookie] {
					if !strings.Contains(cookie, "; Secure") {
						header[echo.HeaderSetCookie][i] += "; Secure"
					}
				}
			})
		}
		return next(c)
	}
}
