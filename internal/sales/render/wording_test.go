package render_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/internal/sales/render"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// wantPhrases checks that an agreement has each phrase, however its tables are padded.
func wantPhrases(t *testing.T, agreement *render.Agreement, phrases ...string) {
	t.Helper()
	text := strings.Join(agreement.Lines(), "\n")
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("the agreement does not say %q", phrase)
		}
	}
	if t.Failed() {
		t.Log(text)
	}
}

// editedSample returns the contract in a sample, with each old text replaced by the new text that follows it.
func editedSample(t *testing.T, name string, oldNew ...string) *model.Contract {
	t.Helper()
	return loadContract(t, []byte(strings.NewReplacer(oldNew...).Replace(string(readSample(t, name)))))
}

func quotedAgreement(t *testing.T, contract *model.Contract, farm *model.Farm) *render.Agreement {
	t.Helper()
	price, err := quote.Of(contract, farm, time.Unix(0, 0), calendar.Date{}, calendar.Date{})
	testkit.Check(t, err)
	return render.Of(contract, nil, price)
}

func TestAPlainContractHasOnlyTheSectionsThatItNeeds(t *testing.T) {
	agreement := quotedAgreement(t, editedSample(t, "plain.xml"), nil)
	var headings []string
	for _, section := range agreement.Sections {
		headings = append(headings, section.Heading)
	}
	want := []string{"Parties", "Term", "The web site “web”", "Uptime", "Service credits", "Price"}
	if !slices.Equal(headings, want) {
		t.Errorf("the sections are %q, want %q", headings, want)
	}
	wantPhrases(t, agreement,
		"To end it on 31 December 2027, notice must be given by 30 September 2027.",
		"maintenance every week on Sunday, from 02:00 to 04:00",
		"No breach, credit or penalty arises in it",
		"allows 43 minutes and 12 seconds of downtime", // 0.1% of 43,200 minutes
		"Below 99.9%, but at least 99% 10% Below 99%, but at least 95% 25% Below 95% 50%",
		"shall pay EUR 1,000.00 for each billing month",
		"applies from when it is made",
	)
	text := strings.Join(agreement.Lines()[1:], "\n")
	for _, word := range []string{"level", "priority", "guarantee", "rate card"} {
		if strings.Contains(text, word) {
			t.Errorf("the agreement mentions %q", word)
		}
	}
}

func TestEachKindOfTermIsStatedWithItsFigures(t *testing.T) {
	wantPhrases(t, render.Of(editedSample(t, "everything.xml"), nil, nil),
		// The 60 days that end on 1 January 2030 start on 3 November. Notice in December is too late for that term.
		"To end it on 1 January 2030, notice must be given by 2 November 2029.",
		"Notice was given on 1 December 2029. This agreement therefore ends on 1 January 2032",
		"starts on day 30 of each calendar month",
		"on 6 June 2026, from 01:00 to 06:00",
		"that has at least 100 requests, of which more than 5% fail",
		"left out of both the downtime and the month",
		"An outage of less than 3 minutes does not count",
		"at most 50% of the month's price, and is not issued if it comes to GBP 2.00 or less",
		"beyond the first hour, the Customer is credited 5% of the month's price for each 20 minutes",
		"credited 10 times the price of that time",
		"for the FTP site “ftp” and the backup “archive” together",
		"Over 2 TB, up to 12 TB GBP 0.85 Over 12 TB GBP 0.60",
		"Over 3,000,000 requests, up to 8,000,000 GBP 0.007",
		"The highest 10% of the month's samples",
		"Each service GBP 25.00 a billing month",
		"SUPPORT",
	)
}

func TestTheFirstDeadlineIsOneThatCanBeMet(t *testing.T) {
	contract := editedSample(t, "plain.xml", "2027-12-31", "2027-01-31")
	wantPhrases(
		t,
		render.Of(contract, nil, nil),
		"To end it on 31 January 2028, notice must be given by 31 October 2027.",
	)
}

func TestANegotiatedPriceIsTotalledWithDiscountAndTax(t *testing.T) {
	contract := editedSample(t, "plain.xml", `SetupFee="250"`, `Discount="10%" Tax="20%"`)
	wantPhrases(t, quotedAgreement(t, contract, nil), "a whole billing month comes to EUR 1,080.00.") // 900 × 1.2
}

func TestAPriceFromTheFarmIsSaidToBeOutsideTheDigest(t *testing.T) {
	contract := editedSample(t, "plain.xml", `Monthly="1000" Currency="EUR"`, "", "2027-12-31", "2027-01-10")
	farm := &model.Farm{Rates: &model.RateCard{Currency: "USD", Monthly: true, ServiceFee: 62 * quantity.One}}
	wantPhrases(t, quotedAgreement(t, contract, farm),
		"rate card as it is today",
		"does not cover them",
		"service fee 10 days 62.00 20.00", // 10 of January's 31 days, and not 0.323 months
	)
	wantPhrases(t, render.Of(contract, nil, nil), "rate card, which is not part of this text", "A setup fee of 250.00")
}

func TestThePriceCanBeLeftOut(t *testing.T) {
	text := strings.Join(render.WithoutPrice(editedSample(t, "plain.xml"), nil).Lines(), "\n")
	if strings.Contains(text, "1,000") || !strings.Contains(text, "SERVICE CREDITS") {
		t.Error(text)
	}
}
