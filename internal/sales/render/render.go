// Package render puts a contract into plain English, for people to read and sign.
//
// Of returns the text as data: sections, clauses, lists and tables. Each output format escapes
// every string in that data, so nothing that a contract's author wrote can become markup.
package render

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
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

	// currency is that of every amount. It is "" if only a rate card that is not at hand could tell.
	currency string
}

// Section is a numbered part of an agreement.
type Section struct {
	Number  int      `json:"number"`
	Heading string   `json:"heading"`
	Clauses []Clause `json:"clauses"`
	// Table, if there is one, has headings in its first row and the total in its last row.
	Table [][]string `json:"table,omitempty"`
}

// Clause is a numbered paragraph, which may lead into a list of items or a table.
type Clause struct {
	Number string   `json:"number"`
	Text   string   `json:"text"`
	Items  []string `json:"items,omitempty"`
	// Table, if there is one, has two columns, with headings in its first row.
	Table [][]string `json:"table,omitempty"`
}

// Of returns the agreement for a contract. canonical is the contract's document in canonical form.
// If price is nil, the agreement gives only those terms of the price that the contract itself states.
func Of(contract *model.Contract, canonical []byte, price *quote.Quote) *Agreement {
	a := newAgreement(contract, canonical)
	if price != nil {
		a.currency = price.Currency
	}
	a.addPromises(contract, price != nil && price.Every == "month")
	a.addPrice(contract, price)
	a.addClosingSections(contract)
	return a
}

// WithoutPrice is like Of, but leaves out the section on the price.
func WithoutPrice(contract *model.Contract, canonical []byte) *Agreement {
	a := newAgreement(contract, canonical)
	a.addPromises(contract, false)
	a.addClosingSections(contract)
	return a
}

func newAgreement(contract *model.Contract, canonical []byte) *Agreement {
	digest := sha256.Sum256(canonical)
	return &Agreement{
		Title:    contract.Name.Value,
		Digest:   hex.EncodeToString(digest[:]),
		currency: contract.Price.Currency,
	}
}

// addPromises adds the sections that come before the price. monthlyCard says that a rate card prices by the month.
func (a *Agreement) addPromises(contract *model.Contract, monthlyCard bool) {
	a.addParties(contract.Parties)
	a.addTerm(contract, monthlyCard || usesBillingMonths(contract))
	for i := range contract.Services {
		a.addService(contract, &contract.Services[i])
	}
	for i := range contract.Services {
		a.addUptime(contract, &contract.Services[i])
	}
	a.addUptimeCredits(contract)
	a.addUsage(contract)
}

// addClosingSections adds a section for each free clause, and then the definitions.
func (a *Agreement) addClosingSections(contract *model.Contract) {
	for _, free := range contract.Clauses {
		a.addSection(free.Title).addClause(free.Text)
	}
	a.addDefinitions(contract)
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

// addTable adds a clause that leads into a table of two columns.
func (s *Section) addTable(text string, rows [][]string) {
	s.addClause(text)
	s.Clauses[len(s.Clauses)-1].Table = rows
}

// formatMoney returns an amount with its currency, like "EUR 1,000.00".
func (a *Agreement) formatMoney(amount quantity.Ratio) string {
	return joinNonEmpty(" ", a.currency, quote.FormatPrice(amount, a.currency))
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
