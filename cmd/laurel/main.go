// Laurel is a library catalogue whose search knows what people borrow.
// Run "laurel --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
)

// commandLine lists the commands. Each has a file of its own, and a method
// Run(context.Context, *app) error.
type commandLine struct {
	globals

	Demo     demoCommand     `cmd:"" help:"Serve a sample library with simulated usage, from a data folder of its own."`
	Serve    serveCommand    `cmd:"" help:"Serve the catalogue and the staff pages, and run jobs."`
	Import   importCommand   `cmd:"" help:"Import records, items, usage and badges from files and folders."`
	Sync     syncCommand     `cmd:"" help:"Bring the catalogue up to date from a library system or another service."`
	Export   exportCommand   `cmd:"" help:"Write the records as MARCXML, or the badges as JSON, to standard output."`
	Recalc   recalcCommand   `cmd:"" help:"Recalculate badges: by default, those that are due."`
	Scores   scoresCommand   `cmd:"" help:"Print the badges' scores as CSV."`
	Report   reportCommand   `cmd:"" help:"Print a collection report as CSV: purchase, weeding, transfer, trending or turnover."`
	Flag     flagCommand     `cmd:"" help:"Show or change the global flags."`
	Evaluate evaluateCommand `cmd:"" help:"Test the ranking on later loans."`
	User     userCommand     `cmd:"" help:"Manage staff accounts."`
	Backup   backupCommand   `cmd:"" help:"Write the whole catalogue to a file, even while serving."`
	Restore  restoreCommand  `cmd:"" help:"Load a backup into a new database, or over an old one."`
	Version  versionCommand  `cmd:"" help:"Print Laurel's version."`
}

// Exit statuses.
const (
	statusDone     = 0
	statusFailed   = 1
	statusUsage    = 2
	statusRejected = 3
)

// errRejected ends a command that did its work but for some rows, records or badges, which it has reported.
var errRejected = errors.New("some rows, records or badges were rejected")

// usageError is a mistake on the command line that only the command itself can see.
type usageError string

func (e usageError) Error() string { return string(e) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to stop cleanly; a second ends the process.
	context.AfterFunc(ctx, stop)
	// A reader that leaves early, as head does, must not kill us before we have stopped the private server.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func newParser(line *commandLine, stdout, stderr io.Writer) *kong.Kong {
	return kong.Must(line,
		kong.Name("laurel"),
		kong.Description("A library catalogue whose search knows what people borrow."),
		kong.DefaultEnvars("LAUREL"),
		kong.Writers(stdout, stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
	)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	unsetEmptyVariables()
	var line commandLine
	parser := newParser(&line, stdout, stderr)
	if len(args) == 0 {
		args = []string{"--help"}
		parser.Stdout, parser.Exit = stderr, func(int) { os.Exit(statusUsage) }
	}
	command, err := parser.Parse(args)
	if err != nil {
		return report(ctx, stderr, usageError(err.Error()))
	}
	a, err := newApp(line.globals, stdin, stdout, stderr)
	if err != nil {
		return report(ctx, stderr, err)
	}
	defer a.close()
	command.BindTo(ctx, (*context.Context)(nil))
	return report(ctx, stderr, command.Run(a))
}

// unsetEmptyVariables lets a flag keep its default when its variable is empty, as Compose and environment files leave them.
func unsetEmptyVariables() {
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); value == "" && strings.HasPrefix(name, "LAUREL_") {
			_ = os.Unsetenv(name) // at worst the flag refuses the empty value
		}
	}
}

// report tells the user how a command ended, and returns its exit status.
func report(ctx context.Context, stderr io.Writer, err error) int {
	_, usage := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return statusDone
	case errors.Is(err, errRejected):
		return statusRejected
	case usage:
		fmt.Fprintf(stderr, "laurel: %v\nRun \"laurel --help\" for usage.\n", err)
		return statusUsage
	case errors.Is(err, syscall.EPIPE) && !isNetwork(err):
		// The reader of standard output, such as head, has closed it. That needs no message.
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "laurel: interrupted")
	default:
		fmt.Fprintf(stderr, "laurel: %v\n", err)
	}
	return statusFailed
}

func isNetwork(err error) bool {
	_, is := errors.AsType[*net.OpError](err)
	return is
}
