package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/sales/whatif"
	"example.com/esla/validator"
)

func newSimulate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate SITE",
		Short: "Run a site under a stated load, in virtual time",
		Long: `Simulate runs the load in the site's workload.xml through the enforcer's own queues
and policies. It reports which promises are kept, the violations and level changes
that the enforcer would record, how many requests are refused, and the revenue.
The same --seed and --at give the same output.

The policies are ` + strings.Join(whatif.PolicyNames(), ", ") + ".",
		Example: `  esla simulate site --with site/draft.xml --html what-if.html
  esla simulate samples/experiments/surge --policy static,markov,percentile`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	var query whatif.Query
	at := addAtFlagWithUsage(cmd, "start from this date or RFC 3339 time (default midnight UTC today)")
	format := addFormatFlag(cmd, "text")
	flags := cmd.Flags()
	flags.StringSliceVar(&query.Policies, "policy", nil,
		"the `names` of policies to compare, each in place of the pools' own (default farm)")
	flags.StringArrayVar(&query.Drafts, "with", nil,
		"a draft contract's `file`, to compare the site with and without it")
	flags.StringVar(&query.Workload, "workload", "", "a workload `file` to use in place of the site's own")
	flags.Uint64Var(&query.Seed, "seed", 1, "the `number` that seeds the random load")
	htmlFile := flags.String("html", "", "also write a report with charts to this `file`")
	showAll := flags.Bool("all", false, "show each service, even when more than two outcomes are compared")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		tuneGC()
		query.Site = args[0]
		// The default is midnight, so that the output is the same all day.
		query.From = at.or(time.Now().UTC().Truncate(24 * time.Hour))
		report, findings, err := simulateWithProgress(query, cmd.ErrOrStderr())
		if report == nil {
			if err != nil {
				return err
			}
			return format.requireValid(findings)
		}
		if *htmlFile != "" {
			err = writeHTMLReport(report, *htmlFile)
		}
		// Print the result even if the HTML file could not be written.
		printErr := format.print(report, report.Text(*showAll))
		return cmp.Or(printErr, err)
	}
	return cmd
}

// simulateWithProgress runs a simulation, and shows a progress bar meanwhile if stderr is a terminal.
func simulateWithProgress(query whatif.Query, stderr io.Writer) (*whatif.Report, *validator.Report, error) {
	if terminal.IsInteractive(stderr) {
		bar := &progressBar{out: stderr, percent: -1}
		defer bar.erase()
		query.Progress = bar.draw
	}
	return whatif.Run(query)
}

func writeHTMLReport(report *whatif.Report, file string) error {
	var page bytes.Buffer
	if err := report.HTML(&page); err != nil {
		return err
	}
	return safefile.Write(file, page.Bytes())
}

// progressBar draws a bar on one line of a terminal. Several goroutines may call draw at once.
type progressBar struct {
	mu  sync.Mutex // guards percent, and draw's writes to out
	out io.Writer
	// percent is the progress last drawn, or -1 before the first.
	percent int
}

func (b *progressBar) draw(fraction float64) {
	const width = 40
	b.mu.Lock()
	defer b.mu.Unlock()
	percent := int(100 * fraction)
	if percent <= b.percent {
		return
	}
	b.percent = percent
	fmt.Fprintf(b.out, "\rsimulating [%-*s] %3d%%", width, strings.Repeat("=", width*percent/100), percent)
}

func (b *progressBar) erase() { fmt.Fprint(b.out, "\r\x1b[K") }
