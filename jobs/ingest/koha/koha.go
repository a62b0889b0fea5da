// Package koha keeps Laurel in step with Koha through its REST API. A sync downloads what has changed,
// and then stores it as one import. The replies name patrons, but no type here has a field for that.
package koha

import (
	"errors"
	"net/url"
	"strings"
	"time"

	"laurel/jobs/connection"
)

// name is the connection's.
const name = "Koha"

// Config says how to reach Koha, and how to store what it sends.
type Config struct {
	URL *url.URL // of the staff interface, with or without /api/v1

	// With a client id, Laurel uses OAuth2's client credentials grant. Otherwise it uses Basic authentication, if there is a user.
	ClientID, ClientSecret connection.Secret
	User                   string
	Password               connection.Secret

	Source   string // as in imports from files; if it is empty, the first sync looks for the one that those used
	ShowLost bool

	Client connection.Client // its limits; the zero value has the defaults
}

// Check finds credentials that are incomplete.
func (c Config) Check() error {
	switch {
	case c.ClientID.Empty() != c.ClientSecret.Empty():
		return errors.New("an API key for Koha needs both LAUREL_KOHA_CLIENT_ID and LAUREL_KOHA_CLIENT_SECRET")
	case c.ClientID.Empty() && (c.User == "") != c.Password.Empty():
		return errors.New("an account at Koha needs both LAUREL_KOHA_USER and LAUREL_KOHA_PASSWORD")
	case c.URL.RawQuery != "":
		return errors.New("the address of Koha must not have a query string")
	}
	return nil
}

// Connection is the sync, to be run at an interval.
func (c Config) Connection(every time.Duration) connection.Connection {
	return connection.Connection{Name: name, Address: c.base(), Source: everything{c}, Secrets: c.secrets(), Every: every}
}

// StatusConnection is the refresh of copy status between syncs, to be run at an interval.
func (c Config) StatusConnection(every time.Duration) connection.Connection {
	return connection.Connection{
		Name: name + " copy status", Address: c.base(), Source: statusRefresh{c}, Secrets: c.secrets(), Every: every, Frequent: true,
	}
}

func (c Config) base() string {
	const prefix = "/api/v1"
	return strings.TrimSuffix(strings.TrimRight(c.URL.String(), "/"), prefix) + prefix
}

func (c Config) secrets() []connection.Secret { return []connection.Secret{c.ClientSecret, c.Password} }
