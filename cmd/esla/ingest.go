package main

import (
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/billing/ingest"
	"example.com/esla/model/calendar"
)

func newIngest() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ingest SITE --state DIR FILE...",
		Short: "Fill the ledger from access logs and monitoring exports, without the enforcer",
		Long: `Ingest validates a site, and stores its terms and the measurements in some files in
the ledger, ready for esla statement. A file is a measurements CSV or an access
log, gzipped or not, and is recognised by its content. - is standard input.

Whatever has been ingested before is counted once. If any file is refused, the
ledger stays as it was. Beside a running enforcer, ingest adds measurements only.`,
		Example: `  esla ingest site --state state 2027-03.csv
  esla ingest site --state state /var/log/nginx/access.log*
  esla ingest site --state state --zone Europe/Berlin --replace corrected.csv`,
		Args: withUsage(cobra.MinimumNArgs(2)),
	}
	var request ingest.Request
	state := addStateFlag(cmd, "the state `folder` that has the ledger, or will have it")
	format := addFormatFlag(cmd, "text")
	at := addAtFlag(cmd)
	zone := addParsedFlag(cmd, "zone", "zone", calendar.ParseZone,
		"the time zone of times that state none, such as Europe/Berlin (default UTC)")
	cmd.Flags().StringVar(&request.LogsOf.Contract, "contract", "",
		"the `name` of the contract that gets the lines of logs that have no host")
	cmd.Flags().StringVar(&request.LogsOf.Service, "service", "",
		"the `name` of the service that gets the lines of logs that have no host")
	cmd.Flags().BoolVar(&request.Replace, "replace", false, "let CSV rows override those that were ingested before")
	cmd.Flags().BoolVar(&request.Strict, "strict", false,
		"store nothing if the site has a warning, or if a row or line cannot be read or placed")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		request.State = state.folder()
		if request.State == "" {
			return fmt.Errorf("name the ledger's folder, with --state or ESLA_STATE; usage: %s", cmd.UseLine())
		}
		request.Site = args[0]
		request.Files = args[1:]
		request.Stdin = cmd.InOrStdin()
		request.Now = at.orNow()
		if zone.given() {
			request.Zone = &zone.value
		}
		request.OnWait = func() { fmt.Fprintln(cmd.ErrOrStderr(), "Waiting for another esla ingest to end.") }
		progress := &progressLine{out: cmd.ErrOrStderr(), shown: time.Now()}
		if terminal.IsInteractive(progress.out) {
			request.OnProgress = progress.show
		}
		outcome, err := ingest.Run(cmd.Context(), request)
		progress.clear()
		if err != nil {
			return err
		}
		if len(outcome.Report.Findings) > 0 {
			return format.printOutcome(outcome.Report, outcome, outcome.Stored)
		}
		if err := format.print(outcome, outcome.String()); err != nil {
			return err
		}
		if !outcome.Stored {
			return errFaulty
		}
		return nil
	}
	return cmd
}

// progressLine redraws one line of a terminal, a few times a second.
type progressLine struct {
	out     io.Writer
	shown   time.Time
	visible bool
}

const eraseLine = "\r\x1b[K"

func (l *progressLine) show(p ingest.Progress) {
	const interval = 200 * time.Millisecond
	if time.Since(l.shown) < interval {
		return
	}
	l.shown = time.Now()
	l.visible = true
	text := fmt.Sprintf("%d MB", p.Read/1e6)
	if p.Total > 0 {
		text = fmt.Sprintf("%d%% of %d MB", min(100*p.Read/p.Total, 100), p.Total/1e6)
	}
	fmt.Fprintf(l.out, "%sReading %.40s: %s", eraseLine, terminal.Printable(filepath.Base(p.File)), text)
}

func (l *progressLine) clear() {
	if l.visible {
		fmt.Fprint(l.out, eraseLine)
	}
}
