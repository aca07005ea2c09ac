package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/reprice"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func newReprice() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reprice FILE... | --all [SITE]",
		Short: "Give contracts a new price, and word the customers' notices",
		Long: `Reprice writes today's rate card, or a monthly price, into contracts. It shows each
old and new monthly total, and changes all the files or none. A negotiated price
moves to the rate card only if its contract is named.

A new price applies from the next reload or ingest. The enforcer then tells the
customer. Reprice also prints a notice for each, to send if you run no enforcer.

A running contract with no price of its own is charged by the rate card that it
started under. --state reads that card from the ledger, and --keep writes it into
the contract.`,
		Example: `  esla reprice --all site --check
  esla reprice site/shop.xml --monthly 1200 --notices letters
  esla reprice --all site --keep --state state`,
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	state := addStateFlag(cmd, "the state `folder`, whose ledger has the prices that are in no contract's file")
	monthly := addParsedFlag(cmd, "monthly", "amount", quantity.ParsePrice,
		"set this price for a month, before discount and tax (default today's rate card)")
	all := cmd.Flags().Bool("all", false, "reprice all the site's contracts that have not ended")
	keep := cmd.Flags().Bool("keep", false, "change no price, but write the ledger's into each contract that has none")
	notices := cmd.Flags().String("notices", "", "write the customers' notices into this `folder` (default print them)")
	check := cmd.Flags().Bool("check", false, "say what would happen, and change nothing")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		request := reprice.Request{
			Keep:      *keep,
			State:     state.folder(),
			Notices:   *notices,
			Now:       at.orNow(),
			CheckOnly: *check,
		}
		if monthly.given() {
			request.Monthly = &monthly.value
		}
		if *all {
			request.Site, err = wholeSite(site, args)
		} else {
			request.Files = args
			request.Site, err = commonSite(site, args)
		}
		if err != nil {
			return err
		}
		outcome, err := reprice.Reprice(request)
		if err != nil {
			return err
		}
		if err := format.requireValid(outcome.Report); err != nil {
			return err
		}
		return format.print(outcome, outcome.String())
	}
	return cmd
}

// wholeSite returns the folder that the argument or --site names, or else the current folder.
func wholeSite(site siteFlag, args []string) (string, error) {
	switch {
	case len(args) > 1 || len(args) == 1 && *site.value != "":
		return "", errors.New("--all takes one site, and no files")
	case len(args) == 1:
		return args[0], nil
	case *site.value != "":
		return *site.value, nil
	}
	return ".", nil
}

// commonSite returns the one site that some files belong to.
func commonSite(site siteFlag, files []string) (string, error) {
	if len(files) == 0 {
		return "", errors.New("name the contracts' files, or use --all")
	}
	common, err := site.require(files[0])
	if err != nil {
		return "", err
	}
	for _, file := range files[1:] {
		folder, err := site.require(file)
		if err != nil {
			return "", err
		}
		if !model.SameFile(folder, common) {
			return "", fmt.Errorf("%s and %s are in different sites: reprice one site at a time", files[0], file)
		}
	}
	return common, nil
}
