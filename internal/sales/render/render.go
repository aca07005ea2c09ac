// Package render puts a contract into plain English, for people to read and sign.
//
// Of returns the text as data: sections, clauses and lists. Each output format escapes
// every string in that data, so nothing that a contract's author wrote can become markup.
package render

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// Agreement is a contract in plain English.
type Agreement struct {
	Title    string    `json:"title"`
	Sections []Section `json:"sections"`
	// Signatories lists the parties, each as "Name, the Role".
	Signatories []string `json:"signatories"`
	// Digest is the SHA-256 of the contract's document in canonical form. It ties a signed
	// copy to one version of the document.
	Digest string `json:"digest"`
}

// Section is a numbered part of an agreement.
type Section struct {
	Number  int      `json:"number"`
	Heading string   `json:"heading"`
	Clauses []Clause `json:"clauses"`
	// Table, if there is one, has headings in its first row and the total in its last row.
	Table [][]string `json:"table,omitempty"`
}

// Clause is a numbered paragraph, which may lead into a list of items.
type Clause struct {
	Number string   `json:"number"`
	Text   string   `json:"text"`
	Items  []string `json:"items,omitempty"`
}

// Of returns the agreement for a contract. canonical is the contract's document in canonical form.
// If price is nil, the agreement has no section on the price.
func Of(contract *model.Contract, canonical []byte, price *quote.Quote) *Agreement {
	digest := sha256.Sum256(canonical)
	a := &Agreement{Title: contract.Name.Value, Digest: hex.EncodeToString(digest[:])}
	a.addParties(contract.Parties)
	a.addTerm(contract.Term)
	for i := range contract.Services {
		a.addService(&contract.Services[i], contract.Term.Zone)
	}
	if price != nil {
		a.addPrice(price)
	}
	a.addDefinitions()
	return a
}

// addSection appends an empty section and returns it. The pointer is valid until the next section is added.
func (a *Agreement) addSection(heading string) *Section {
	a.Sections = append(a.Sections, Section{Number: len(a.Sections) + 1, Heading: heading})
	return &a.Sections[len(a.Sections)-1]
}

func (s *Section) addClause(text string, items ...string) {
	number := fmt.Sprintf("%d.%d", s.Number, len(s.Clauses)+1)
	s.Clauses = append(s.Clauses, Clause{Number: number, Text: text, Items: items})
}

var roleNames = map[model.Role]string{
	model.Customer:   "Customer",
	model.Provider:   "Provider",
	model.Arbitrator: "Arbitrator",
}

func (a *Agreement) addParties(parties []model.Party) {
	s := a.addSection("Parties")
	for _, party := range parties {
		text := fmt.Sprintf("The %s is %s", roleNames[party.Role], party.Organization)
		if id := joinNonEmpty(" ", party.IDType, party.ID); id != "" {
			text += " (" + id + ")"
		}
		var contacts []string
		for _, contact := range party.Contacts {
			contacts = append(contacts, describeContact(contact))
		}
		s.addClause(text+", and can be reached through:", contacts...)
		a.Signatories = append(a.Signatories, party.Organization+", the "+roleNames[party.Role])
	}
}

func describeContact(c model.Contact) string {
	address := joinNonEmpty(", ", append(slices.Clip(c.Street), c.City, c.State, c.Zip, c.Country)...)
	details := joinNonEmpty("; ", address, c.Mail, withLabel("telephone", c.Telephone), withLabel("fax", c.Fax))
	return fmt.Sprintf("%s (%s): %s", c.Name, formatContactKind(c.Kind), details)
}

func (a *Agreement) addTerm(term calendar.Term) {
	s := a.addSection("Term")
	switch {
	case term.Start.IsZero() && term.End.IsZero():
		s.addClause("This agreement has no first day and no last day.")
	case term.End.IsZero():
		s.addClause("This agreement runs from " + formatDate(term.Start) + ", and has no last day.")
	case term.Start.IsZero():
		s.addClause("This agreement runs until " + formatDate(term.End) + ", that day included.")
	default:
		s.addClause(fmt.Sprintf("This agreement runs from %s to %s, both days included.",
			formatDate(term.Start), formatDate(term.End)))
	}
	s.addClause("Dates and hours are those of the time zone " + term.Zone.String() + ", unless another is named.")
}

func (a *Agreement) addPrice(q *quote.Quote) {
	s := a.addSection("Price")
	ratePeriod := strings.Replace(q.Every, "month", "calendar month", 1)
	s.addClause(fmt.Sprintf("The price from %s to %s is %s %s, as the table below shows. "+
		"A rate is for one %s, and “×” counts the copies of a backup, or the weight of a request.",
		formatDate(q.Period.First), formatDate(q.Period.Last), q.Currency, q.Total, ratePeriod))
	s.addClause("All amounts in this agreement, credits and penalties too, are in " + q.Currency + ".")
	if !q.Period.WholeTerm {
		s.addClause("The rest of the term is charged at the same rates.")
	}
	if slices.ContainsFunc(q.Lines, func(line quote.Line) bool { return line.Reserve }) {
		s.addClause("A reserve is what the Provider holds ready for a level on call or with a condition, " +
			"beyond the level that the calendar has in force. It has a line for each such level. " +
			"While that level is in force, it is charged in place of the calendar's level and of its own reserve, " +
			"and what any other level would add to it is charged as reserve.")
	}
	for _, note := range q.Notes() {
		s.addClause(note)
	}
	s.Table = q.Table()
}

// addDefinitions adds the section that is the same in every agreement.
func (a *Agreement) addDefinitions() {
	s := a.addSection("What the promises mean")
	s.addClause("A guarantee is available whenever the service asks for it. " +
		"Above its guarantee, and up to any maximum, a service may use what the Provider has spare. " +
		"Spare capacity goes first to the services with the lowest priority number.")
	s.addClause("Bandwidth is the data that the servers send to users or, for a backup, that they receive. " +
		"It does not count the headers of network packets. " +
		"A kilobyte is 1,000 bytes, a megabyte 1,000 kilobytes, and a byte 8 bits.")
	s.addClause("A guarantee is judged by samples. " +
		"A sample scores the share that was delivered of what was asked for, " +
		"counting no more than the guarantee as asked for. A sample in which nothing was asked for scores 100%.")
}
