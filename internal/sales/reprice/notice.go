package reprice

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// Notice is a plain letter that tells a customer of a new price.
type Notice struct {
	// To is the mail address of the customer's first contact, or "".
	To      string `json:"to"`
	Subject string `json:"subject"`
	Text    string `json:"text"`
	// File is where the notice was written, or "".
	File string `json:"file,omitempty"`
}

func newNotice(old, updated version, now time.Time) *Notice {
	contract := updated.contract
	customer := contract.Party(model.Customer)
	lines := slices.Concat(
		[]string{"Dear " + customer.Organization + ",", ""},
		describeChange(old, updated),
		[]string{""},
		describeStart(contract.Term, now),
		[]string{"", contract.Party(model.Provider).Organization},
	)
	notice := &Notice{
		Subject: terminal.Printable("New price for " + contract.Name.Value),
		Text:    joinLines(lines),
	}
	if len(customer.Contacts) > 0 {
		notice.To = terminal.Printable(customer.Contacts[0].Mail)
	}
	return notice
}

func describeChange(old, updated version) []string {
	lines := []string{`We are changing the price of your contract "` + updated.contract.Name.Value + `".`, ""}
	if old.total != nil {
		lines = append(lines, "  Old price: "+old.total.String()+" a month")
	}
	lines = append(lines, "  New price: "+updated.total.String()+" a month")
	var remarks []string
	if updated.card != nil {
		remarks = append(remarks, "The figures are for the next whole month. The new agreement lists the rates.")
	}
	if discount := updated.price.Discount; discount != 0 {
		remarks = append(remarks, "Your discount of "+discount.Percent()+" has been taken off.")
	}
	if tax := updated.price.Tax; tax != 0 {
		remarks = append(remarks, "Tax of "+tax.Percent()+" is included.")
	}
	if rise := updated.price.YearlyRise; rise != 0 {
		anniversary := updated.contract.Term.Start.Start(calendar.Zone{}).Format("2 January")
		remarks = append(remarks, "The price still rises by "+rise.Percent()+" on each "+anniversary+".")
	}
	if remarks == nil {
		return lines
	}
	return slices.Concat(lines, []string{""}, remarks)
}

// describeStart gives no exact day for a running contract, because the price applies from when the ledger takes it.
func describeStart(term calendar.Term, now time.Time) []string {
	day := func(at time.Time) string { return term.Zone.In(at).Format("2 January 2006") }
	if start, _ := term.Span(); start > now.Unix() {
		return []string{"The new price applies from the contract's first day, " + day(time.Unix(start, 0)) + "."}
	}
	return []string{
		"The new price applies from " + day(now) + " at the earliest. Your statement",
		"will show the day, and the time before it is charged as before.",
	}
}

// String returns the notice with its address and subject.
func (n *Notice) String() string {
	text := "Subject: " + n.Subject + "\n\n" + n.Text
	if n.To == "" {
		return text
	}
	return "To: " + n.To + "\n" + text
}

// noticeFile returns a name in a folder for a contract's notice, which no file and no other notice has.
func noticeFile(folder, contractFile string, others []safefile.Change) string {
	name := strings.TrimSuffix(filepath.Base(contractFile), filepath.Ext(contractFile))
	file := safefile.FreeName(filepath.Join(folder, name+".txt"))
	isTaken := func(c safefile.Change) bool { return strings.EqualFold(c.Name, file) }
	for n := 2; slices.ContainsFunc(others, isTaken); n++ {
		file = safefile.FreeName(filepath.Join(folder, fmt.Sprintf("%s-%d.txt", name, n)))
	}
	return file
}
