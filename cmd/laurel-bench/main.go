// Laurel-bench generates a library of any size, and measures the laurel program on
// it, through its command line and HTTP, beside plain SQL and Lucene.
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
	MARC    string   `name:"marc" type:"existingdir" placeholder:"DIR" help:"Repeat the real records in this folder, in place of made-up ones: by default as the work folder does."`
	Stages  []string `enum:"${stages}" default:"${stages}" help:"Stages to run, of ${stages}. What they need and the work folder lacks is run too."`
	Laurel  string   `type:"existingfile" placeholder:"FILE" help:"The program to measure; by default it is built from the checkout that you are in."`
	Lucene  string   `default:"/usr/share/java" placeholder:"DIR" help:"Folder with Lucene 8's jar files."`
	Port    int      `help:"Loopback port to serve on; by default any free one."`

	Queries   int           `default:"16" help:"Queries for each bucket of match share."`
	PerKind   int           `default:"100" help:"Queries of each kind to time in the api stage."`
	Checks    int           `default:"16" help:"Queries of each kind to compare with exhaustive ranking."`
	CheckTime time.Duration `default:"3m" help:"Stop comparing with exhaustive ranking after this long."`
	Clients   int           `default:"50" help:"Patrons at once in the load stage."`
	Duration  time.Duration `default:"20s" help:"Length of each half of the load stage."`
}

// Validate is called by kong.
func (o *options) Validate() error {
	switch {
	case o.Records != 0 && (o.Records < synthetic.MinRecords || o.Records > synthetic.MaxRecords):
		return fmt.Errorf("--records must be from %d to %d", synthetic.MinRecords, synthetic.MaxRecords)
	case o.Queries < 1 || o.PerKind < 1 || o.Checks < 1 || o.CheckTime <= 0 || o.Clients < 1 || o.Duration <= 0:
		return errors.New("--queries, --per-kind, --checks, --check-time, --clients and --duration must be above zero")
	}
	return nil
}

type stage struct {
	name  string
	run   func(*bench, context.Context) error
	needs []string // every stage whose results it uses
	// kept, if set, says whether the work folder has this stage's results.
	kept func(*manifest) bool
}

// stages are in the order in which they run.
var stages = []stage{
	{"generate", (*bench).generate, nil, func(m *manifest) bool { return m.Generated }},
	{"baseline", (*bench).loadBaseline, []string{"generate"}, func(m *manifest) bool { return m.Baseline > 0 }},
	{"import", (*bench).firstImport, []string{"generate", "baseline"}, func(m *manifest) bool { return m.Import > 0 }},
	{"lucene", (*bench).indexWithLucene, nil, func(m *manifest) bool { return m.Lucene }},
	{"recalc", (*bench).recalculation, []string{"generate", "baseline", "import"}, nil},
	{"search", (*bench).search, []string{"generate", "baseline", "import"}, nil},
	{"api", (*bench).api, []string{"generate", "import", "lucene"}, nil},
	{"forgive", (*bench).forgive, []string{"generate", "import"}, nil},
	{"browse", (*bench).browse, []string{"generate", "import"}, nil},
	{"quality", (*bench).quality, []string{"generate", "import"}, nil},
	{"reports", (*bench).collectionReports, []string{"generate", "import"}, nil},
	{"busy", (*bench).busy, []string{"generate", "baseline", "import"}, nil},
	{"load", (*bench).load, []string{"generate", "import"}, nil},
	{"nightly", (*bench).nightly, []string{"generate", "import"}, nil},
}

// plan lists the stages asked for, and those that they need and the work folder lacks.
func plan(asked []string, m *manifest) (planned []stage) {
	var needed []string
	for _, s := range stages {
		if slices.Contains(asked, s.name) {
			needed = append(needed, s.needs...)
		}
	}
	for _, s := range stages {
		if slices.Contains(asked, s.name) || slices.Contains(needed, s.name) && !s.kept(m) {
			planned = append(planned, s)
		}
	}
	return planned
}

func main() {
	var names []string
	for _, s := range stages {
		names = append(names, s.name)
	}
	var o options
	line := kong.Parse(&o, kong.Name("laurel-bench"), kong.Vars{"stages": strings.Join(names, ",")},
		kong.Description("Measures Laurel on generated or repeated real records, beside plain SQL and Lucene."))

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

	for _, s := range plan(o.Stages, &b.manifest) {
		if s.needs != nil { // the others use no database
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
