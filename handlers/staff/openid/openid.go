// Package openid asks an OpenID Connect provider who a member of staff is. It uses the
// authorization code flow, with state, a nonce and PKCE.
package openid

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"laurel/db/catalog"
)

const requestTimeout = 10 * time.Second

var (
	errNotOurs    = catalog.Errorf(catalog.Forbidden, "That sign-in has expired, or was begun in another browser or tab. Please try again.")
	errDeclined   = catalog.Errorf(catalog.Forbidden, "The sign-in was cancelled, or you are not allowed to use Laurel.")
	errUnverified = catalog.Errorf(catalog.Forbidden, "Your e-mail address has not been verified there, so it cannot be used to sign in.")
)

// Provider is an identity provider, and Laurel's registration with it. It is first
// contacted when someone signs in, so the site starts even while it is down.
type Provider struct {
	Label        string // what staff call it
	Issuer       string
	ClientID     string
	ClientSecret string // empty for a public client
	RedirectURL  string // empty to go by the address that the browser used
	Claim        Claim

	discovered atomic.Pointer[oidc.Provider]
}

// Request is what the browser keeps, unseen by any other, while its user is at the provider.
type Request struct{ State, Nonce, Verifier string }

// NewRequest makes a request with fresh secrets.
func NewRequest() Request { return Request{rand.Text(), rand.Text(), oauth2.GenerateVerifier()} }

// SignInURL is the provider's page to send the browser to. The browser will come back to callback.
func (p *Provider) SignInURL(ctx context.Context, request Request, callback string) (string, error) {
	provider, err := p.discover(withTimeout(ctx))
	if err != nil {
		return "", err
	}
	return p.client(provider, callback).AuthCodeURL(request.State, oidc.Nonce(request.Nonce), oauth2.S256ChallengeOption(request.Verifier)), nil
}

// Identify checks the query with which the browser came back, and says who signed in.
// An error is Forbidden if it is the user's to read. Any other is for the log.
func (p *Provider) Identify(ctx context.Context, request Request, callback string, query url.Values) (catalog.Identity, error) {
	switch {
	case !sameSecret(request.State, query.Get("state")):
		return catalog.Identity{}, errNotOurs
	case query.Get("error") == "access_denied":
		return catalog.Identity{}, errDeclined
	case query.Has("error"):
		return catalog.Identity{}, fmt.Errorf("the provider answered %.100q: %.300q", query.Get("error"), query.Get("error_description"))
	}
	ctx = withTimeout(ctx)
	provider, err := p.discover(ctx)
	if err != nil {
		return catalog.Identity{}, err
	}
	tokens, err := p.client(provider, callback).Exchange(ctx, query.Get("code"), oauth2.VerifierOption(request.Verifier))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// Its description is left out, since a provider may quote the client secret there.
		return catalog.Identity{}, fmt.Errorf("the provider refused the code with %s, %.100q", refusal.Response.Status, refusal.ErrorCode)
	}
	if err != nil {
		return catalog.Identity{}, fmt.Errorf("exchange the code: %w", err)
	}
	signed, _ := tokens.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: p.ClientID}).Verify(ctx, signed)
	if err != nil {
		return catalog.Identity{}, fmt.Errorf("verify the ID token: %w", err)
	}
	if !sameSecret(request.Nonce, token.Nonce) || token.Subject == "" {
		return catalog.Identity{}, errors.New("the ID token has another sign-in's nonce, or no subject")
	}
	name, err := p.nameOf(ctx, provider, token, tokens)
	return catalog.Identity{Issuer: token.Issuer, Subject: token.Subject, Name: name}, err
}

func sameSecret(ours, theirs string) bool {
	return ours != "" && subtle.ConstantTimeCompare([]byte(ours), []byte(theirs)) == 1
}

func withTimeout(ctx context.Context) context.Context {
	return oidc.ClientContext(ctx, &http.Client{Timeout: requestTimeout})
}

func (p *Provider) discover(ctx context.Context) (*oidc.Provider, error) {
	if provider := p.discovered.Load(); provider != nil {
		return provider, nil
	}
	provider, err := oidc.NewProvider(ctx, p.Issuer)
	if err != nil {
		return nil, fmt.Errorf("read the provider's configuration: %w", err)
	}
	p.discovered.Store(provider)
	return provider, nil
}

func (p *Provider) client(provider *oidc.Provider, callback string) *oauth2.Config {
	return &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, Endpoint: provider.Endpoint(),
		RedirectURL: cmp.Or(p.RedirectURL, callback), Scopes: p.Claim.scopes(),
	}
}
