package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"laurel/db/catalog"
)

type userCommand struct {
	Add     userAddCommand     `cmd:"" help:"Make a staff account."`
	Passwd  userPasswdCommand  `cmd:"" help:"Give an account a new password, and end its sessions."`
	Disable userDisableCommand `cmd:"" help:"Keep an account from signing in, and end its sessions."`
	Enable  userEnableCommand  `cmd:"" help:"Let a disabled account sign in again."`
	List    userListCommand    `cmd:"" help:"Show every account."`
}

type accountName struct {
	Name string `arg:"" help:"The account's user name."`
}

type passwordSource struct {
	PasswordStdin bool `help:"Read the password from standard input. Otherwise it is asked for at a terminal, or made up and printed."`
}

// withPassword gets a password and hands it to use. One that it made up is printed once use has succeeded.
func (p passwordSource) withPassword(ctx context.Context, a *app, use func(password string) error) error {
	if p.PasswordStdin {
		text, err := io.ReadAll(io.LimitReader(a.Stdin, 8*catalog.MaxPassword))
		if err != nil {
			return fmt.Errorf("read the password: %w", err)
		}
		return use(strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), "\r\n"))
	}
	if file, ok := a.Stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		password, err := askPassword(ctx, int(file.Fd()), a.Stderr)
		if err != nil {
			return err
		}
		return use(password)
	}
	password := catalog.RandomPassword()
	if err := use(password); err != nil {
		return err
	}
	_, err := fmt.Fprintln(a.Stdout, "Password:", password)
	return err
}

func askPassword(ctx context.Context, terminal int, prompts io.Writer) (string, error) {
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	var typed [2][]byte
	done := make(chan error, 1)
	go func() {
		var err error
		for i, prompt := range []string{"New password: ", "And again: "} {
			if err == nil {
				fmt.Fprint(prompts, prompt)
				typed[i], err = term.ReadPassword(terminal)
				fmt.Fprintln(prompts)
			}
		}
		done <- err
	}()
	select {
	case <-ctx.Done(): // an interrupt must not leave the terminal without its echo
		return "", errors.Join(ctx.Err(), term.Restore(terminal, state))
	case err = <-done:
	}
	if err == nil && string(typed[0]) != string(typed[1]) {
		err = errors.New("the two passwords differ")
	}
	return string(typed[0]), err
}

type userAddCommand struct {
	accountName
	Role     catalog.Role `required:"" enum:"admin,staff" placeholder:"admin|staff" help:"An admin may do everything; staff manage the badges, lists and pins at or below their library."`
	Library  string       `placeholder:"CODE" help:"The account's library. Required for staff; an admin's is by default the top one."`
	Identity string       `placeholder:"NAME" help:"The user's name at the identity provider, for single sign-on. The account then has no password, unless --password-stdin gives one."`
	passwordSource
}

func (c *userAddCommand) Run(ctx context.Context, a *app) error {
	if c.Library == "" && c.Role != catalog.RoleAdmin {
		return usageError("a staff account needs --library")
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	library, known := tree.ByCode(c.Library)
	if c.Library == "" {
		library = tree.Top()
	} else if !known {
		return fmt.Errorf("--library: no library has the code %q; the top one is %s, and the rest come with an import", c.Library, tree.Top().Code)
	}
	add := func(password string) error {
		user, err := store.AddUser(ctx, catalog.User{Name: c.Name, Role: c.Role, Library: library.ID, Identity: c.Identity}, password)
		if err == nil {
			fmt.Fprintf(a.Stdout, "Added %s as %s at %s.\n", user.Name, user.Role, library.Name)
		}
		return err
	}
	if c.Identity != "" && !c.PasswordStdin {
		return add("")
	}
	return c.withPassword(ctx, a, add)
}

type userPasswdCommand struct {
	accountName
	passwordSource
}

func (c *userPasswdCommand) Run(ctx context.Context, a *app) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if _, err := store.User(ctx, c.Name); err != nil {
		return err
	}
	return c.withPassword(ctx, a, func(password string) error { return store.SetPassword(ctx, c.Name, password, "") })
}

type userDisableCommand struct{ accountName }

func (c *userDisableCommand) Run(ctx context.Context, a *app) error {
	return c.setDisabled(ctx, a, true)
}

type userEnableCommand struct{ accountName }

func (c *userEnableCommand) Run(ctx context.Context, a *app) error {
	return c.setDisabled(ctx, a, false)
}

func (n accountName) setDisabled(ctx context.Context, a *app, disabled bool) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	return store.UpdateUser(ctx, n.Name, func(user *catalog.User) { user.Disabled = disabled })
}

type userListCommand struct{}

func (userListCommand) Run(ctx context.Context, a *app) error {
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	users, err := store.Users(ctx)
	if err != nil {
		return err
	}
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(a.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tROLE\tLIBRARY\tSTATE\tLAST SIGN-IN")
	for _, user := range users {
		library, _ := tree.Get(user.Library)
		state, signedIn := "active", "never"
		if user.Disabled {
			state = "disabled"
		}
		if !user.LastSignIn.IsZero() {
			signedIn = user.LastSignIn.In(a.Zone).Format("2006-01-02 15:04")
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", user.Name, user.Role, library.Code, state, signedIn)
	}
	return table.Flush()
}
