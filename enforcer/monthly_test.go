package enforcer_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// runMonthly marks the test as parallel, and runs one contract at 1,000 a month. Its billing month began yesterday, so
// that no month ends during the test.
func runMonthly(t *testing.T, server string, c contract) (string, *process) {
	t.Helper()
	t.Parallel()
	c.price = `<Price Monthly="1000" Currency="EUR"/>`
	c.dates = calendar.Today(time.Now()).Add(0, -1).String() + " -"
	c.monthFromStartDay = true
	return runOne(t, server, c)
}

// month returns the first contract's account for the month so far.
func (r *process) month(t *testing.T) *statement.Account {
	t.Helper()
	today := calendar.Today(time.Now())
	first := today.Add(0, 1-today.Day)
	s, err := statement.Of(statement.Request{
		State: r.state,
		First: first,
		Last:  first.Add(1, -1),
		Span:  statement.CurrentMonth,
		Now:   time.Now().Add(time.Second),
	})
	testkit.Check(t, err)
	return s.Accounts[0]
}

// amountOf returns the amount of an account's first line of a kind, or "".
func amountOf(a *statement.Account, kind string) string {
	for _, line := range a.Lines {
		if line.Kind == kind {
			return line.Amount.String()
		}
	}
	return ""
}

func TestAnIdleServicesDeadBackendEarnsAnUptimeCredit(t *testing.T) {
	server := newBackend(t, respondAfter(0))
	const uptime = `<MonthlyUptime Target="100%"><Tier Below="100%" Credit="10%"/></MonthlyUptime>`
	_, r := runMonthly(t, server.Listener.Addr().String(), contract{kind: "AudioService", classes: uptime})
	eventually(t, "the service was measured", func() bool {
		uptime := r.month(t).Uptime
		return len(uptime) == 1 && uptime[0].Achieved != nil
	})
	if before := r.month(t).Uptime[0].Outages; len(before) > 0 {
		t.Errorf("with the backend alive, the outages are %v", before)
	}
	server.kill()
	eventually(t, "the outage was recorded", func() bool { return r.month(t).Uptime[0].Downtime >= 2 })
	r.stop(t.Context())

	if a := r.month(t); a.Uptime[0].Result != statement.Missed || amountOf(a, "credit-uptime") != "-100.00" {
		t.Errorf("the uptime is %+v, and the lines %+v", a.Uptime, a.Lines)
	}
}

func TestAUsedUpTransferAllowanceThrottlesTheService(t *testing.T) {
	const size = 1_000_000
	const allowance = `<TransferAllowance Included="1 MB" ThenBandwidth="0"/>`
	address, r := runMonthly(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			_, _ = io.CopyN(w, testkit.Endless{}, size)
		}
	}), contract{classes: allowance, on: []int{0, 1}})
	readAll(t, readResponse(t, sendGet(t, address, "/")).Body)
	eventually(t, "the service was refused", func() bool {
		return post(t, address, "", "").StatusCode == http.StatusServiceUnavailable
	})
	if errors := r.metric("request_errors_total"); errors != 0 {
		t.Errorf("the throttle causes %v errors", errors)
	}
	r.stop(t.Context())
	if a := r.month(t); a.Allowances[0].Used != size || amountOf(a, "overage") != "" {
		t.Errorf("the allowances are %+v, and the lines %+v", a.Allowances, a.Lines)
	}
}

// 3,500 bytes in are 2.5 kB beyond the allowance, at 2.00 each.
func TestBytesInAreChargedAsOverage(t *testing.T) {
	const allowance = `<TransferAllowance Included="1 kB" Direction="in" Per="1 kB">` +
		`<TransferBand Price="2"/></TransferAllowance>`
	address, r := runMonthly(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		_, _ = io.CopyN(w, testkit.Endless{}, 9000)
	}), contract{classes: allowance})
	readAll(t, post(t, address, "", strings.Repeat("x", 3500)).Body)
	r.stop(t.Context())
	if a := r.month(t); a.Allowances[0].Used != 3500 || amountOf(a, "overage") != "5.00" {
		t.Errorf("the allowances are %+v, and the lines %+v", a.Allowances, a.Lines)
	}
}
