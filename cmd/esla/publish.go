package main

import (
	"strings"

	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/schema"
)

func newPublish() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "publish FILE",
		Short: "Add a contract to its site, if the farm can carry it",
		Long: `Publish validates a contract with everything in force, and adds it to the layout
on the dispatcher with most room. A file from outside the site is copied in.
A refusal changes nothing, and says what to add to the farm or take off the contract.

In a farm with several pools, each service goes to the one that serves most of
its kind, unless --pool says otherwise.`,
		Example: "  esla publish site/shop.xml\n  esla publish shop-2.xml --site site --replace --pool web --pool archive=files",
		Args:    takes(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	dispatchers := cmd.Flags().StringArray("dispatcher", nil, "put it on the dispatcher with this `address`; repeat for several")
	pools := cmd.Flags().StringArray("pool", nil, "route it to this `pool`, or one service with SERVICE=POOL")
	replace := cmd.Flags().Bool("replace", false, "put it in the place of the published contract of the same name")
	check := cmd.Flags().Bool("check", false, "say what would happen, and change nothing")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		request := publish.Request{
			File: args[0], From: at.orNow(), Dispatchers: *dispatchers, Pools: map[string]string{}, Replace: *replace, CheckOnly: *check,
		}
		for _, route := range *pools {
			i := strings.LastIndex(route, "=")
			request.Pools[route[:max(i, 0)]] = route[i+1:]
		}
		request.Content, err = schema.ReadFile(request.File)
		if err != nil {
			return err
		}
		request.Site, err = site.required(request.File)
		if err != nil {
			return err
		}
		outcome, err := publish.Publish(request)
		if err != nil {
			return err
		}
		return conclude(format, outcome.Report, outcome, outcome.Report.Valid())
	}
	return cmd
}
