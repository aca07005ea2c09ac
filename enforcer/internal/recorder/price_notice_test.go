package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

const ownCard = `<Price><Rates><ThroughputRate Price="0.01" Per="1/s"/><Reserve>50%</Reserve></Rates></Price>`

// api returns a second service, with more terms.
func api(more string) string {
	return `<HTTPService Name="api">{at 127.0.0.1 81}<Event Value="Initial"><ResourceList/></Event>` + more + `</HTTPService>`
}

// addToContract adds elements that belong to the whole contract.
func (h *harness) addToContract(elements string) {
	h.edit("{end}", "</ServicesSection>"+elements+"</ESLA>")
}

// rows returns the rows of a mail's table, on one line.
func rows(text string) string {
	var all []string
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "  ") {
			all = append(all, strings.Join(strings.Fields(line), " "))
		}
	}
	return strings.Join(all, " | ")
}

func TestTheCustomerIsToldOnceOfANewPrice(t *testing.T) {
	const modification = `<Report Type="Modification" Recipient="m@shop.example"/>`
	const banded = `<TransferAllowance Included="1 TB"><TransferBand Next="5 TB" Price="0.085"/><TransferBand Price="0.06"/></TransferAllowance>`
	const bands = ", then GBP 0.085 for each 1 GB of the next 5 TB, then GBP 0.06 for each 1 GB"
	for name, c := range map[string]struct {
		before string
		edit   []string
		rows   string
	}{
		"a rate": {
			before: ownCard,
			edit:   []string{`<Rates><ThroughputRate Price="0.01"`, `<Rates><ThroughputRate Price="0.015"`},
			rows:   "Guaranteed throughput: now GBP 0.015 an hour for each 1 request/s; was GBP 0.01 an hour for each 1 request/s",
		},
		"the monthly price and its shares": {
			before: `<Price Monthly="900" Discount="10%" Tax="20%"/>`,
			edit:   []string{`Monthly="900" Discount="10%"`, `Monthly="950.5" YearlyRise="3%"`},
			rows:   "Monthly price: now GBP 950.50; was GBP 900.00 | Yearly rise: now 3%; was none | Discount: now none; was 10%",
		},
		"a pooled allowance": {
			before: banded,
			edit:   []string{`"1 TB"`, `"2 TB"`},
			rows:   "The shared transfer allowance: now 2 TB out a month" + bands + "; was 1 TB out a month" + bands,
		},
		"a committed rate": {
			edit: []string{`Price="1.5"`, `Price="2"`},
			rows: "The committed rate of “api”: now 100 Mbit/s for 95% of the time, then GBP 2.00 a month for each 1 Mbit/s; " +
				"was 100 Mbit/s for 95% of the time, then GBP 1.50 a month for each 1 Mbit/s",
		},
		"the same card, written into the contract": {edit: []string{"</ESLA>", ownCard + "</ESLA>"}},
		"a card that the contract does not take":   {edit: []string{`Price="0.01"`, `Price="0.02"`}},
		"a rename":                                 {before: banded, edit: []string{">Shop<", ">Store<", `"api"`, `"rest"`}},
	} {
		for way, take := range waysToTakeAnEdit {
			t.Run(name+" at a "+way, func(t *testing.T) {
				h := newHarness(
					t,
					noon,
					web(modification)+api(modification+`<CommittedRate Bandwidth="100 Mbit/s" Price="1.5"/>`),
				)
				h.addToContract(c.before)
				h.state = t.TempDir()
				h.restart()
				h.run(10, time.Second)
				h.edit(c.edit...)
				take(h)
				h.run(10, time.Second)
				take(h)
				if c.rows == "" {
					want(t, "mail", h.subjects(), "")
					return
				}
				customer := h.deployment.Billing.Services[0].Origin.CustomerMail
				want(
					t,
					"mail",
					h.subjects(),
					customer+": Shop: the price has changed; m@shop.example: Shop: the price has changed",
				)
				text := h.mail()[0].Text
				want(t, "figures", rows(text), c.rows)
				want(t, "the time", strings.Contains(text, "from Wed 10 Mar 2027 12:00:10 GMT"), true)
			})
		}
	}
}

func TestTheCustomerIsToldIfTheManagerDiedAfterStoringThePrice(t *testing.T) {
	h := newHarness(t, noon, web(""))
	h.run(10, time.Second)
	h.addToContract(`<Price Discount="5%"/>`)
	_, err := h.Ledger.Revise(h.now, h.deployment.Agreements(), h.site)
	testkit.Check(t, err)
	h.now = h.now.Add(time.Minute)
	h.restart()
	if mail := h.mail(); len(mail) != 1 || !strings.Contains(mail[0].Text, "12:00:10") {
		t.Errorf("the mail is %+v", mail)
	}
}
