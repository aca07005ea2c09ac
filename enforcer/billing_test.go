package enforcer_test

import (
	"bytes"
	"io"
	"mime/quotedprintable"
	"net/http"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// statement returns the first contract's account, from yesterday to tomorrow.
func (r *process) statement(t *testing.T) *statement.Account {
	t.Helper()
	today := calendar.Today(time.Now())
	s, err := statement.Of(statement.Request{
		State: r.state,
		First: today.Add(0, -1),
		Last:  today.Add(0, 1),
		Now:   time.Now().Add(time.Second),
	})
	testkit.Check(t, err)
	return s.Accounts[0]
}

// Three of four requests are answered, against a promise of 99%. That is one violation, at 12.50.
func TestAViolationIsMailedAndCredited(t *testing.T) {
	t.Setenv("ESLA_SMTP_PASSWORD", "sesame")
	smtp := testkit.NewSMTPServer(t)
	addr := testkit.FreeAddress(t)
	server := webServer(t, func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); string(body) == "fail" {
			w.WriteHeader(http.StatusInternalServerError)
		}
	})
	r := site{
		servers: []string{server},
		farm: `<RateCard Currency="EUR"/>` +
			`<Mail Server="` + smtp.Address + `" User="desk" Authority="` + smtp.CAFile + `"/>`,
		contracts: []contract{{
			listen: addr,
			extra: `<Report Type="Emergency" Recipient="ops@shop.example"><Interval>1 h</Interval></Report>` +
				`<Credit Each="12.50"/>`,
			classes: `<Class Name="all"><Reliability>99%</Reliability></Class>`,
		}},
	}.run(t)
	for i, body := range []string{"", "", "", "fail"} {
		post(t, addr.String(), "", body)
		r.awaitMetric(t, float64(i+1), "requests_total")
	}
	eventually(t, "the mail arrived", func() bool { return len(smtp.Messages) > 0 })
	mail, _ := io.ReadAll(quotedprintable.NewReader(bytes.NewReader(<-smtp.Messages))) // The headers are not encoded.
	for _, want := range []string{
		"To: <ops@shop.example>",
		"Subject: c0 / s: 1 violation",
		"The provider's, number 1: reliability (all): 75% against 99%",
		"text/html",
	} {
		if !strings.Contains(string(mail), want) {
			t.Errorf("the mail lacks %q:\n%s", want, mail)
		}
	}
	r.stop(t.Context())
	a := r.statement(t)
	if a.Total.String() != "-12.50" || a.Lines[len(a.Lines)-1].Source != "violations 1" || a.Usage[0].Served != 3 {
		t.Errorf("the statement is %+v", a)
	}
}

func TestASessionIsInTheLedgerBeforeItEnds(t *testing.T) {
	const sessions = `<Sessions Requests="50" Rate="1" Wait="1" Charge="2" Penalty="1"/>`
	address, r := runOne(t, webServer(t, respondAfter(0)), contract{classes: sessions})
	post(t, address, "", "")
	eventually(t, "the session was charged", func() bool { return r.statement(t).Total.String() == "2.00" })
	r.stop(t.Context())
	if r.statement(t).Total.String() != "2.00" {
		t.Errorf("once the session has ended, the total is %s", r.statement(t).Total)
	}
}

func TestAClassWhoseErrorsHaveStoppedIsNoLongerDown(t *testing.T) {
	server := newBackend(t, func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusInternalServerError)
	})
	addr := testkit.FreeAddress(t)
	r := site{
		pool:      fastCyclePool("", server.xml("")),
		contracts: []contract{{listen: addr, classes: `<Class Name="all"><LongestOutage>1 ms</LongestOutage></Class>`}},
	}.run(t)
	load := startClients(t, http.MethodPost, addr, "/", 1)
	r.awaitLog(t, "msg=violation", "objective=outage")
	load.stop()
	r.awaitLog(t, "violation ended", "objective=outage")
}
