package main

import (
	"cmp"
	"context"
	"os"
	"strings"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/koha"
)

// kohaStorageFlags say how Koha's data is stored.
type kohaStorageFlags struct {
	Source   string `placeholder:"NAME" help:"The source of Koha's records, items and usage. By default, the one under which its loans were imported before."`
	ShowLost bool   `help:"Show Koha's lost and missing items to patrons, as not available."`
}

type syncKohaCommand struct {
	From string `required:"" placeholder:"URL" help:"Koha's staff interface, such as https://staff.example.org."`
	kohaStorageFlags
	syncFlags
	statusOnlyFlag
}

// Help implements kong.HelpProvider.
func (*syncKohaCommand) Help() string {
	return "Give an API key in LAUREL_KOHA_CLIENT_ID and LAUREL_KOHA_CLIENT_SECRET, or an account in LAUREL_KOHA_USER and LAUREL_KOHA_PASSWORD. " +
		"To read a secret from a file, add _FILE to its variable's name. See docs/connections.md."
}

func (c *syncKohaCommand) Run(ctx context.Context, a *app) error {
	config, err := c.config("--from", c.From)
	if err != nil {
		return err
	}
	if c.StatusOnly {
		return c.sync(ctx, a, config.StatusConnection(0))
	}
	return c.sync(ctx, a, config.Connection(0))
}

func (f kohaStorageFlags) config(flag, from string) (config koha.Config, err error) {
	config = koha.Config{Source: strings.TrimSpace(f.Source), ShowLost: f.ShowLost, User: strings.TrimSpace(os.Getenv("LAUREL_KOHA_USER"))}
	if config.URL, err = connection.ParseURL(from); err != nil {
		return config, usageError(flag + ": " + err.Error())
	}
	var unread [3]error
	config.ClientID, unread[0] = connection.ReadSecret("LAUREL_KOHA_CLIENT_ID")
	config.ClientSecret, unread[1] = connection.ReadSecret("LAUREL_KOHA_CLIENT_SECRET")
	config.Password, unread[2] = connection.ReadSecret("LAUREL_KOHA_PASSWORD")
	if err := cmp.Or(unread[0], unread[1], unread[2], config.Check()); err != nil {
		return config, usageError(err.Error())
	}
	return config, nil
}

// kohaFlags have a server sync on a schedule.
type kohaFlags struct {
	From string `placeholder:"URL" help:"Sync from this Koha on a schedule. \"laurel sync koha --help\" says where the credentials go."`
	librarySystemFlags
	kohaStorageFlags
}

func (f *kohaFlags) connections() ([]connection.Connection, error) {
	if f.From == "" {
		return nil, nil
	}
	config, err := f.config("--koha-from", f.From)
	if err != nil {
		return nil, err
	}
	return f.schedule("--koha-", config)
}

func (f *kohaFlags) statusReader(zone *time.Location) (connection.StatusReader, error) {
	config, err := f.config("--koha-from", f.From)
	if err != nil {
		return nil, err
	}
	return config.StatusReader(zone), nil
}
