// Package render puts a contract into plain English, for people to read and sign.
//
// Of gives the words as data, and each format escapes every string of it, so
// nothing that a user wrote can become markup.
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

// Agreement is a contract in words.
type Agreement struct {
	Title    string    `json:"title"`
	Sections []Section `json:"sections"`
	// Signatories are the parties, each as "Name, the Role".
	Signatories []string `json:"signatories"`
	// Digest is the SHA-256 of the document in canonical form, which ties a signed
	// copy to one version of it.
	Digest string `json:"digest"`
}

// Section is a numbered part of an agreement.
type Section struct {
	Number  int      `json:"number"`
	Heading string   `json:"heading"`
	Clauses []Clause `json:"clauses"`
	// Table has its headings first and its total last.
	Table [][]string `json:"table,omitempty"`
}

// Clause is a numbered paragraph, which may lead into a list.
type Clause struct {
	Number string   `json:"number"`
	Text   string   `json:"text"`
	Items  []string `json:"items,omitempty"`
}

func (a *Agreement) section(heading string) *Section {
	a.Sections = append(a.Sections, Section{Number: len(a.Sections) + 1, Heading: heading})
	return &a.Sections[len(a.Sections)-1]
}

func (s *Section) say(text string, items ...string) {
	s.Clauses = append(s.Clauses, Clause{fmt.Sprintf("%d.%d", s.Number, len(s.Clauses)+1), text, items})
}

// Of words a contract, with its price if there is one. canonical is its document.
func Of(contract *model.Contract, canonical []byte, price *quote.Quote) *Agreement {
	digest := sha256.Sum256(canonical)
	a := &Agreement{Title: contract.Name.Value, Digest: hex.EncodeToString(digest[:])}
	a.parties(contract.Parties)
	a.term(contract.Term)
	for i := range contract.Services {
		a.service(&contract.Services[i], contract.Term.Zone)
	}
	if price != nil {
		a.price(price)
	}
	a.meanings()
	return a
}

var roleNames = map[model.Role]string{model.Customer: "Customer", model.Provider: "Provider", model.Arbitrator: "Arbitrator"}

func (a *Agreement) parties(parties []model.Party) {
	s := a.section("Parties")
	for _, party := range parties {
		text := fmt.Sprintf("The %s is %s", roleNames[party.Role], party.Organization)
		if id := joinGiven(" ", party.IDType, party.ID); id != "" {
			text += " (" + id + ")"
		}
		var contacts []string
		for _, c := range party.Contacts {
			address := joinGiven(", ", append(slices.Clip(c.Street), c.City, c.State, c.Zip, c.Country)...)
			contacts = append(contacts, fmt.Sprintf("%s (%s): %s", c.Name, spaced(c.Kind),
				joinGiven("; ", address, c.Mail, labelled("telephone", c.Telephone), labelled("fax", c.Fax))))
		}
		s.say(text+", and can be reached through:", contacts...)
		a.Signatories = append(a.Signatories, party.Organization+", the "+roleNames[party.Role])
	}
}

func (a *Agreement) term(term calendar.Term) {
	s := a.section("Term")
	switch {
	case term.Start.IsZero() && term.End.IsZero():
		s.say("This agreement has no first day and no last day.")
	case term.End.IsZero():
		s.say("This agreement runs from " + date(term.Start) + ", and has no last day.")
	case term.Start.IsZero():
		s.say("This agreement runs until " + date(term.End) + ", that day included.")
	default:
		s.say("This agreement runs from " + date(term.Start) + " to " + date(term.End) + ", both days included.")
	}
	s.say("Dates and hours are those of the time zone " + term.Zone.String() + ", unless another is named.")
}

func (a *Agreement) price(q *quote.Quote) {
	s := a.section("Price")
	s.say(fmt.Sprintf("The price from %s to %s is %s %s, as the table below shows. A rate is for one %s, and “×” counts the copies of a backup, or the weight of a request.",
		date(q.Period.First), date(q.Period.Last), q.Currency, q.Total, strings.Replace(q.Every, "month", "calendar month", 1)))
	s.say("All amounts in this agreement, credits and penalties too, are in " + q.Currency + ".")
	if !q.Period.WholeTerm {
		s.say("The rest of the term is charged at the same rates.")
	}
	if slices.ContainsFunc(q.Lines, func(line quote.Line) bool { return line.Reserve }) {
		s.say("A reserve is what the Provider holds ready for a level on call or with a condition, beyond the level that the calendar has in force. " +
			"It has a line for each such level. While that level is in force, it is charged in place of the calendar's level and of its own reserve, " +
			"and what any other level would add to it is charged as reserve.")
	}
	for _, note := range q.Notes() {
		s.say(note)
	}
	s.Table = q.Table()
}

func (a *Agreement) meanings() {
	s := a.section("What the promises mean")
	s.say("A guarantee is available whenever the service asks for it. Above its guarantee, and up to any maximum, " +
		"a service may use what the Provider has spare. Spare capacity goes first to the services with the lowest priority number.")
	s.say("Bandwidth is the data that the servers send to users or, for a backup, that they receive. " +
		"It does not count the headers of network packets. A kilobyte is 1,000 bytes, a megabyte 1,000 kilobytes, and a byte 8 bits.")
	s.say("A guarantee is judged by samples. A sample scores the share that was delivered of what was asked for, " +
		"counting no more than the guarantee as asked for. A sample in which nothing was asked for scores 100%.")
}
