// Laurel-bench generates a library of any size, and measures the laurel program on
// it, through its command line and HTTP, beside plain SQL on the same server.
// It prints a Markdown table. Run "laurel-bench --help" for its flags.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"laurel/cmd/laurel-bench/synthetic"
)

type options struct {
	Work    string   `required:"" type:"path" placeholder:"DIR" help:"Folder for the files and the database. Name it again to reuse them."`
	Records int      `placeholder:"N" help:"Size of the library: by default that of the work folder, or 100000."`
	Seed    uint64   `placeholder:"N" help:"Seed of the library: by default that of the work folder, or 1."`
	Stages  []string `enum:"${stages}" default:"${stages}" help:"Stages to run, of ${stages}. What they need and the work folder lacks is run too."`
	Laurel  string   `type:"existingfile" placeholder:"FILE" help:"The program to measure; by default it is built from the checkout that you are in."`
	Port    int      `help:"Loopback port to serve on; by default any free one."`

	Queries  int           `default:"16" help:"Queries for each band of match share."`
	Checks   int           `default:"16" help:"Queries of over 5,000 matches to compare with exhaustive ranking, and as many of fewer."`
	Clients  int           `default:"50" help:"Patrons at once in the load stage."`
	Duration time.Duration `default:"20s" help:"Length of the load stage."`
}

// Validate is called by kong.
func (o *options) Validate() error {
	switch {
	case o.Records != 0 && (o.Records < synthetic.MinRecords || o.Records > synthetic.MaxRecords):
		return fmt.Errorf("--records must be from %d to %d", synthetic.MinRecords, synthetic.MaxRecords)
	case o.Queries < 1 || o.Checks < 1 || o.Clients < 1 || o.Duration <= 0:
		return errors.New("--queries, --checks, --clients and --duration must be above zero")
	}
	return nil
}

type stage struct {
	name string
	run  func(*bench, context.Context) error
	// kept, if set, says whether the work folder has what this stage leaves for later ones.
	kept func(*manifest) bool
}

// stages are in the order in which they run.
var stages = []stage{
	{"generate", (*bench).generate, func(m *manifest) bool { return m.Generated }},
	{"baseline", (*bench).loadBaseline, func(m *manifest) bool { return m.Baseline > 0 }},
	{"import", (*bench).firstImport, func(m *manifest) bool { return m.Import > 0 }},
	{"recalc", (*bench).recalculation, nil},
	{"search", (*bench).search, nil},
	{"quality", (*bench).quality, nil},
	{"busy", (*bench).busy, nil},
	{"load", (*bench).load, nil},
	{"nightly", (*bench).nightly, nil},
}

func main() {
	var names []string
	for _, s := range stages {
		names = append(names, s.name)
	}
	var o options
	line := kong.Parse(&o, kong.Name("laurel-bench"), kong.Vars{"stages": strings.Join(names, ",")},
		kong.Description("Measures Laurel on a generated library, beside plain SQL on the same PostgreSQL server."))

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o)
	stop()
	line.FatalIfErrorf(err)
}

// run prints whatever it has measured, even if a later stage fails.
func run(ctx context.Context, o options) (err error) {
	b, err := openBench(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.close(), b.report.write(os.Stdout, b.manifest.Library)) }()

	last := 0
	for i, s := range stages {
		if slices.Contains(o.Stages, s.name) {
			last = i
		}
	}
	for i, s := range stages[:last+1] {
		if missing := s.kept != nil && !s.kept(&b.manifest); !missing && !slices.Contains(o.Stages, s.name) {
			continue
		}
		if i > 0 { // generating needs no database
			if err := b.startDatabase(ctx); err != nil {
				return err
			}
		}
		fmt.Fprintf(os.Stderr, "%s: ", s.name)
		took, err := timed(func() error { return s.run(b, ctx) })
		fmt.Fprintln(os.Stderr, duration(took))
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		b.ran = append(b.ran, s.name)
	}
	return nil
}

func timed(work func() error) (time.Duration, error) {
	start := time.Now()
	err := work()
	return time.Since(start), err
}
