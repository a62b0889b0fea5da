package openid

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// Claim is the fact about a user by which their account is found.
type Claim string

// The claims. The zero value is Email.
const (
	Email    Claim = "email" // counts only if the provider has verified it
	Username Claim = "preferred_username"
	Subject  Claim = "sub"
)

func (c Claim) scopes() []string {
	switch c {
	case Subject:
		return []string{oidc.ScopeOpenID}
	case Username:
		return []string{oidc.ScopeOpenID, "profile"}
	default:
		return []string{oidc.ScopeOpenID, "email"}
	}
}

type claims struct {
	Subject  string          `json:"sub"`
	Username string          `json:"preferred_username"`
	Email    string          `json:"email"`
	Verified json.RawMessage `json:"email_verified"` // some providers send true as a string
}

func (c claims) get(claim Claim) (string, error) {
	switch {
	case claim == Subject:
		return c.Subject, nil
	case claim == Username:
		return c.Username, nil
	case c.Email != "" && strings.Trim(string(c.Verified), `"`) != "true":
		return "", errUnverified
	}
	return c.Email, nil
}

// nameOf reads the claim from the ID token or else, since a provider may leave it out of that, from the UserInfo endpoint.
func (p *Provider) nameOf(ctx context.Context, provider *oidc.Provider, token *oidc.IDToken, tokens *oauth2.Token) (string, error) {
	var signed, fetched claims
	if err := token.Claims(&signed); err != nil {
		return "", fmt.Errorf("read the ID token: %w", err)
	}
	if name, err := signed.get(p.Claim); name != "" || provider.UserInfoEndpoint() == "" && err != nil {
		return name, err
	}
	info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
	if err == nil {
		err = info.Claims(&fetched)
	}
	if err != nil {
		return "", fmt.Errorf("read the UserInfo: %w", err)
	}
	if fetched.Subject != token.Subject {
		return "", errors.New("the UserInfo is about someone other than the ID token's subject")
	}
	name, err := fetched.get(p.Claim)
	if name == "" && err == nil {
		err = errors.New("the provider does not send the claim that --oidc-claim names")
	}
	return name, err
}
