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
)

func newSimulate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate SITE",
		Short: "Run a site under a stated load, in virtual time",
		Long: `Simulate puts the load of the site's workload.xml through the enforcer's own queues
and policies, and reports the promises kept, the requests turned away, and the
money. The same seed and --at give the same output.

The policies are ` + strings.Join(whatif.PolicyNames(), ", ") + ".",
		Example: `  esla simulate site --with site/draft.xml --html what-if.html
  esla simulate samples/experiments/surge --policy static,markov,percentile`,
		Args: takes(cobra.ExactArgs(1)),
	}
	var q whatif.Query
	at := addAtFlag(cmd)
	format := addFormatFlag(cmd, "text")
	flags := cmd.Flags()
	flags.Lookup("at").Usage = "start from this date or RFC 3339 time (default midnight UTC today)"
	flags.StringSliceVar(&q.Policies, "policy", nil, "the `names` of policies to compare, each in place of the pools' own (default farm)")
	flags.StringArrayVar(&q.Drafts, "with", nil, "a draft contract's `file`, to compare the site with and without")
	flags.StringVar(&q.Workload, "workload", "", "a workload's `file`, in place of the site's own")
	flags.Uint64Var(&q.Seed, "seed", 1, "the `number` that the random numbers come from")
	page := flags.String("html", "", "also write a report with charts to this `file`")
	all := flags.Bool("all", false, "show each service, even when more than two outcomes are compared")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		tuneCollector()
		// From midnight, so that the output is the same all day.
		q.Site = args[0]
		q.From = at.or(at.orNow().UTC().Truncate(24 * time.Hour))
		erase := func() {}
		if terminal.Is(cmd.ErrOrStderr()) {
			q.Progress, erase = showProgress(cmd.ErrOrStderr())
		}
		report, findings, err := whatif.Run(q)
		erase()
		if report == nil {
			if err != nil {
				return err
			}
			return format.refuse(findings)
		}
		if *page != "" {
			var html bytes.Buffer
			err = report.HTML(&html)
			if err == nil {
				err = safefile.Write(*page, html.Bytes())
			}
		}
		return cmp.Or(answer(format, report, report.Text(*all)), err)
	}
	return cmd
}

// showProgress gives a function that draws a bar, and one that takes it away.
func showProgress(w io.Writer) (draw func(fraction float64), erase func()) {
	const width = 40
	var mu sync.Mutex
	shown := -1
	return func(fraction float64) {
		mu.Lock()
		defer mu.Unlock()
		if percent := int(100 * fraction); percent > shown {
			shown = percent
			fmt.Fprintf(w, "\rsimulating [%-*s] %3d%%", width, strings.Repeat("=", width*percent/100), percent)
		}
	}, func() { fmt.Fprint(w, "\r\x1b[K") }
}
