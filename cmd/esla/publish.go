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
		Long: `Publish validates a contract together with those already published, and adds it to
the layout on the dispatcher with the most room. A file from outside the site is
copied in. If the contract does not fit, publish changes nothing, and says what
to add to the farm or take off the contract.

It writes the price into the contract's file: the currency and, unless the
contract has a price of its own, a copy of the farm's rate card. So render the
copy to sign after publishing. A replacement with no price keeps the old one's.

In a farm with several pools, each service goes to the pool that serves the most
services of its kind, unless --pool says otherwise.`,
		Example: `  esla publish site/shop.xml
  esla publish shop-2.xml --site site --replace --pool web --pool archive=files`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	dispatchers := cmd.Flags().StringArray("dispatcher", nil,
		"place the contract on the dispatcher with this `address`; repeat for several")
	pools := cmd.Flags().StringArray("pool", nil, "route the contract to this `pool`, or one service with SERVICE=POOL")
	replace := cmd.Flags().Bool("replace", false, "replace the published contract of the same name")
	check := cmd.Flags().Bool("check", false, "say what would happen, and change nothing")
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		request := publish.Request{
			File:        args[0],
			From:        at.orNow(),
			Dispatchers: *dispatchers,
			Pools:       parsePools(*pools),
			Replace:     *replace,
			CheckOnly:   *check,
		}
		request.Content, err = schema.ReadFile(request.File)
		if err != nil {
			return err
		}
		request.Site, err = site.require(request.File)
		if err != nil {
			return err
		}
		outcome, err := publish.Publish(request)
		if err != nil {
			return err
		}
		return format.printOutcome(outcome.Report, outcome, outcome.Report.Valid())
	}
	return cmd
}

// parsePools converts the values of --pool, each POOL or SERVICE=POOL, to a map from service to pool.
// A value with no service has the key "".
func parsePools(values []string) map[string]string {
	pools := map[string]string{}
	for _, value := range values {
		if i := strings.LastIndex(value, "="); i >= 0 {
			pools[value[:i]] = value[i+1:]
		} else {
			pools[""] = value
		}
	}
	return pools
}
