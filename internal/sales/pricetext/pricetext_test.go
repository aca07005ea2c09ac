package pricetext_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/sales/pricetext"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

func sample(t *testing.T, name string) []byte {
	content, err := os.ReadFile(filepath.Join("..", "..", "..", "samples", "time-zones", name))
	testkit.Check(t, err)
	return content
}

func TestACanonicalContractStaysCanonical(t *testing.T) {
	card, err := pricetext.OfFarm(sample(t, "farm.xml"))
	testkit.Check(t, err)
	content := schema.Read("", sample(t, "skyhooks.xml"), schema.Contract).Canonical()
	for _, price := range []pricetext.Price{card, pricetext.Negotiated(5*quantity.One, "USD"), card} {
		content, err = price.WriteTo(content)
		testkit.Check(t, err)
		if !bytes.Equal(content, schema.Read("", content, schema.Contract).Canonical()) {
			t.Fatalf("this is not canonical:\n%s", content)
		}
	}
}

func TestTheLedgersCardIsWrittenExactly(t *testing.T) {
	contract := sample(t, "skyhooks.xml")
	rapid.Check(t, func(t *rapid.T) {
		// Thousandths are the amounts that could be read as thousands.
		price := func() quantity.Ratio {
			step := rapid.SampledFrom([]int64{1, 1e6, 1e8}).Draw(t, "step")
			return quantity.Ratio(rapid.Int64Range(1, 1e6).Draw(t, "price") * step)
		}
		unit := func() int64 { return rapid.Int64Range(1, 1e12).Draw(t, "unit") }
		held := config.RateCard{
			Currency:   "GBP",
			Monthly:    rapid.Bool().Draw(t, "monthly"),
			InBits:     rapid.Bool().Draw(t, "bits"),
			SetupFee:   price(),
			ServiceFee: price(),
			Bandwidth:  config.Rate[quantity.Bandwidth]{Price: price(), Per: quantity.Bandwidth(unit())},
			Throughput: config.Rate[quantity.Throughput]{Price: price(), Per: quantity.Throughput(unit())},
			Storage:    config.Rate[quantity.Size]{Price: price(), Per: quantity.Size(unit())},
			Reserve:    quantity.Ratio(rapid.Int64Range(0, int64(quantity.One)).Draw(t, "reserve")),
		}
		content, err := pricetext.OfAgreement(&config.Agreement{Rates: &held}).WriteTo(contract)
		if err != nil {
			t.Fatal(err)
		}
		site, err := model.Load(model.Files{Others: []string{"c.xml"}}.With("c.xml", content))
		if err != nil || site.Faults != nil {
			t.Fatal(err, site.Faults)
		}
		_, card := site.Contracts[0].Pricing(nil)
		read := config.RateCard{
			Currency:   card.Currency,
			Monthly:    card.Monthly,
			InBits:     held.InBits,
			SetupFee:   card.SetupFee,
			ServiceFee: card.ServiceFee,
			Bandwidth:  rateOf(card.Bandwidth),
			Throughput: rateOf(card.Throughput),
			Storage:    rateOf(card.Storage),
			Reserve:    card.Reserve,
		}
		if read != held {
			t.Fatalf("wrote %+v, and read %+v", held, read)
		}
	})
}

func rateOf[T ~int64](rate model.Rate[T]) config.Rate[T] {
	return config.Rate[T]{Price: rate.Price, Per: rate.Per.Value}
}
