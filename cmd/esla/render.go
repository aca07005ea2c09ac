package main

import (
	"errors"

	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/internal/sales/render"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

func newRender() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "render FILE",
		Short: "Put a contract into plain English, for the customer to sign",
		Long: `Render prints a contract in plain English, with its own price, or else the price
from its site's rate card. The HTML is one self-contained page, ready to print
from a browser.`,
		Example: "  esla render site/shop.xml --format html > shop.html",
		Args:    withUsage(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "markdown", "html")
	noPrice := cmd.Flags().Bool("no-price", false, "leave out the price")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		folder, err := site.find(args[0])
		if err != nil {
			return err
		}
		loaded, err := loadContract(format, args[0], folder, at.orNow())
		if err != nil {
			return err
		}
		content, err := loaded.Content(args[0])
		if err != nil {
			return err
		}
		canonical := schema.Read(args[0], content, schema.Contract).Canonical()
		contract := loaded.Contracts[0]
		agreement := render.WithoutPrice(contract, canonical)
		if !*noPrice {
			price, err := quote.Of(contract, loaded.Farm, at.orNow(), calendar.Date{}, calendar.Date{})
			if err != nil && !errors.Is(err, quote.ErrNoRates) {
				return err
			}
			agreement = render.Of(contract, canonical, price)
		}
		switch format.value {
		case "html":
			return agreement.HTML(cmd.OutOrStdout())
		case "markdown":
			return agreement.Markdown(cmd.OutOrStdout())
		}
		return printJSON(cmd, agreement)
	}
	return cmd
}
