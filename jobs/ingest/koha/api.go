package koha

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync"

	"laurel/jobs/connection"
)

// api makes authenticated requests. It is safe for concurrent use.
type api struct {
	config Config
	client connection.Client

	mu    sync.Mutex
	token connection.Secret // OAuth2's access token, once there is one
}

func newAPI(config Config) *api {
	client := config.Client
	client.Secrets = config.secrets()
	return &api{config: config, client: client}
}

// get asks for a path below /api/v1. A token that Koha refuses may have expired, so it is renewed once.
func (a *api) get(ctx context.Context, path, accept string, check func(io.Reader) error) (connection.Reply, error) {
	for renew := false; ; renew = true {
		header := http.Header{"Accept": {accept}}
		if err := a.authorise(ctx, header, renew); err != nil {
			return connection.Reply{}, err
		}
		reply, err := a.client.Do(ctx, connection.Request{URL: a.config.base() + path, Header: header, Check: check})
		status := connection.StatusOf(err)
		if renew || a.config.ClientID.Empty() || status != http.StatusUnauthorized && status != http.StatusForbidden {
			return reply, err
		}
	}
}

func (a *api) authorise(ctx context.Context, header http.Header, renew bool) (err error) {
	switch {
	case !a.config.ClientID.Empty():
		a.mu.Lock()
		defer a.mu.Unlock()
		if renew || a.token.Empty() {
			a.token, err = a.requestToken(ctx)
		}
		header.Set("Authorization", "Bearer "+a.token.Reveal())
	case a.config.User != "":
		header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(a.config.User+":"+a.config.Password.Reveal())))
	}
	return err
}

func (a *api) requestToken(ctx context.Context) (connection.Secret, error) {
	var grant struct {
		Token string `json:"access_token"`
	}
	_, err := a.client.Do(ctx, connection.Request{
		URL: a.config.base() + "/oauth/token", Header: http.Header{"Accept": {mediaJSON}},
		Form: url.Values{
			"grant_type": {"client_credentials"}, "client_id": {a.config.ClientID.Reveal()}, "client_secret": {a.config.ClientSecret.Reveal()},
		},
		Check: func(body io.Reader) error {
			if json.NewDecoder(body).Decode(&grant) != nil || grant.Token == "" {
				return errors.New("the reply has no access token")
			}
			return nil
		},
	})
	if status := connection.StatusOf(err); status/100 == 4 && status != http.StatusTooManyRequests {
		// The status is not wrapped, since it says nothing about the route that needed the token.
		err = fmt.Errorf("%s; check the address and the API key, and that Koha's RESTOAuth2ClientCredentials preference is on", err.Error())
	}
	return connection.NewSecret(grant.Token), err
}

// explainRefusal says what to do about a refusal of a route that needs a permission.
func (a *api) explainRefusal(err error, permission string) error {
	switch status := connection.StatusOf(err); {
	case status != http.StatusUnauthorized && status != http.StatusForbidden:
		return err
	case a.config.ClientID.Empty() && a.config.User == "":
		return fmt.Errorf("%w; set LAUREL_KOHA_CLIENT_ID and LAUREL_KOHA_CLIENT_SECRET, or LAUREL_KOHA_USER and LAUREL_KOHA_PASSWORD", err)
	case a.config.ClientID.Empty():
		return fmt.Errorf("%w; check the password, that Koha's RESTBasicAuth preference is on, and that the account has the permission %s", err, permission)
	}
	return fmt.Errorf("%w; the account of the API key needs the permission %s", err, permission)
}
