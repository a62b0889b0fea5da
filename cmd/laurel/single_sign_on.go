package main

import (
	"fmt"
	"net/netip"
	"net/url"

	"laurel/handlers/staff"
	"laurel/handlers/staff/openid"
	"laurel/jobs/connection"
)

// oidcFlags set up single sign-on for staff.
type oidcFlags struct {
	Issuer      string       `placeholder:"URL" help:"Let staff sign in through this OpenID Connect provider. The client secret is in LAUREL_OIDC_CLIENT_SECRET, or in the file that LAUREL_OIDC_CLIENT_SECRET_FILE names."`
	ClientID    string       `placeholder:"ID" help:"The id under which Laurel is registered there."`
	Claim       openid.Claim `default:"email" enum:"email,preferred_username,sub" placeholder:"CLAIM" help:"What an account's single sign-on name is matched with: email (the default), preferred_username or sub."`
	Label       string       `default:"single sign-on" placeholder:"TEXT" help:"What follows \"Sign in with\" on the button."`
	RedirectURL string       `placeholder:"URL" help:"The redirect URL that is registered there. By default /staff/login/oidc/callback at the address that the browser used."`
}

// provider checks the flags. It is nil if single sign-on is not wanted.
func (f oidcFlags) provider() (*openid.Provider, error) {
	if f.Issuer == "" && f.ClientID == "" {
		return nil, nil
	}
	if f.Issuer == "" || f.ClientID == "" {
		return nil, usageError("single sign-on needs both --oidc-issuer and --oidc-client-id")
	}
	if !isProtectedURL(f.Issuer) {
		return nil, usageError("--oidc-issuer takes an https:// address with no password in it; http:// will do only on this machine")
	}
	if redirect, err := url.Parse(f.RedirectURL); f.RedirectURL != "" && (err != nil || redirect.Host == "" || redirect.Path != staff.CallbackPath) {
		return nil, usageError(fmt.Sprintf("--oidc-redirect-url takes the catalogue's address followed by %s, not %q", staff.CallbackPath, f.RedirectURL))
	}
	secret, err := connection.ReadSecret("LAUREL_OIDC_CLIENT_SECRET")
	if err != nil {
		return nil, err
	}
	return &openid.Provider{Label: f.Label, Issuer: f.Issuer, ClientID: f.ClientID, ClientSecret: secret.Reveal(), RedirectURL: f.RedirectURL, Claim: f.Claim}, nil
}

// isProtectedURL reports whether what is sent to the address cannot be read or changed on the way.
func isProtectedURL(text string) bool {
	address, err := url.Parse(text)
	if err != nil || address.Host == "" || address.User != nil {
		return false
	}
	ip, _ := netip.ParseAddr(address.Hostname()) // a name is no loopback address
	return address.Scheme == "https" || address.Scheme == "http" && (ip.IsLoopback() || address.Hostname() == "localhost")
}
