package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/validator"
)

func newQuote() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quote FILE",
		Short: "Price a contract, by its own price or the farm's rate card",
		Long: `Quote itemises the price of a contract, and gives its total for a month. It covers
the whole term, the first term if the contract renews, or a year if it has no
end. It does not check that the farm has room: use esla publish --check for that.`,
		Example: `  esla quote site/shop.xml
  esla quote shop.xml --site site --from 2027-03-01 --to 2027-03-31`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	first := addDateFlag(cmd, "from", "the first day to price")
	last := addDateFlag(cmd, "to", "the last day to price")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := site.find(args[0])
		if err != nil {
			return err
		}
		loaded, err := loadContract(format, args[0], folder, at.orNow())
		if err != nil {
			return err
		}
		price, err := quote.Of(loaded.Contracts[0], loaded.Farm, at.orNow(), first.value, last.value)
		if errors.Is(err, quote.ErrNoRates) && folder == "" {
			return fmt.Errorf("%s is in no site: name one with --site, or give the contract a monthly price", args[0])
		}
		if errors.Is(err, quote.ErrNoRates) {
			return fmt.Errorf("%w: add one with esla edit %s, or give the contract a monthly price",
				err, loaded.Files.Farm)
		}
		if err != nil {
			return err
		}
		return format.print(price, price.String())
	}
	return cmd
}

// loadContract loads one contract, with its site's farm and house model unless site is "".
// If they have any fault other than a lack of room, it prints the faults and returns errFaulty.
func loadContract(format formatFlag, file, site string, from time.Time) (*model.Site, error) {
	files := model.Files{Others: []string{file}}
	if site != "" {
		files.Farm = model.SiteFiles(site).Farm
	}
	loaded, err := model.Load(files)
	if err != nil {
		return nil, err
	}
	if err := format.requireValid(validator.Validate(loaded, from).RoomAside()); err != nil {
		return nil, err
	}
	if len(loaded.Contracts) == 0 {
		return nil, fmt.Errorf("%s is not a contract", file)
	}
	return loaded, nil
}
