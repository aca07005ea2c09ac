package model

import (
	"crypto/sha256"
	"slices"

	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

// Contract is an agreement between a provider and one customer.
type Contract struct {
	File string
	Name Stated[string]
	// FormerNames lists the names that the contract had before.
	FormerNames []Stated[string]
	// Digest is the SHA-256 of the file.
	Digest [sha256.Size]byte

	// Term is the time for which the contract runs. If it has a Renewal, Term has no End until notice is given.
	Term calendar.Term
	// Renewal is nil unless the contract renews automatically.
	Renewal *Renewal
	// MonthsFromStart says that billing months run from the day of the month on which the contract starts.
	MonthsFromStart Stated[bool]
	// EndAt is the position of the end date.
	EndAt schema.Position
	// TermUnknown says that a fault makes it uncertain when the contract runs.
	TermUnknown bool

	Parties []Party
	// PartiesAt is the position of the list of parties. It is zero if a fault makes it uncertain who they are.
	PartiesAt schema.Position

	Services []Service
	// ServicesUnknown says that a fault may have hidden a service.
	ServicesUnknown bool

	Price Price
	// Allowances lists the allowances that are pooled over the services.
	Allowances []Allowance
	Clauses    []Clause
}

// BillingCycle returns the contract's billing months.
func (c *Contract) BillingCycle() calendar.BillingCycle {
	if c.MonthsFromStart.Value && c.Term.Start.Day > 1 {
		return calendar.BillingCycle{Day: c.Term.Start.Day, Zone: c.Term.Zone}
	}
	return calendar.BillingCycle{Zone: c.Term.Zone}
}

// FirstTerm returns the term that the contract states, before any renewal.
func (c *Contract) FirstTerm() calendar.Term {
	term := c.Term
	if c.Renewal != nil {
		term.End = c.Renewal.FirstEnd
	}
	return term
}

// Countable reports whether the contract's guarantees can be counted against capacity. They cannot if a fault makes it
// uncertain when some level is in force.
func (c *Contract) Countable() bool {
	return !c.TermUnknown && !slices.ContainsFunc(c.Services, func(s Service) bool { return s.ScheduleUnknown })
}

// Party returns the first party that has a role, or the zero Party.
func (c *Contract) Party(role Role) Party {
	if i := slices.IndexFunc(c.Parties, func(p Party) bool { return p.Role == role }); i >= 0 {
		return c.Parties[i]
	}
	return Party{}
}

// Role is the part that a party plays.
type Role string

// The roles of a party.
const (
	Customer   Role = "Customer"
	Provider   Role = "Server"
	Arbitrator Role = "Arbitrator"
)

// Party is an organisation that a contract binds.
type Party struct {
	Role         Role
	Organization string
	ID, IDType   string
	Contacts     []Contact
}

// Contact is a person or desk that speaks for a party.
type Contact struct {
	Kind, Name                string
	Street                    []string
	City, State, Zip, Country string
	Mail, Telephone, Fax      string
}

func decodeContract(root *schema.Node) *Contract {
	information := root.Child("InformationSection")
	roles := root.Child("RoleSection")
	services := root.Child("ServicesSection")
	name := information.Child("ContractName")
	term := information.Child("Duration")
	// With no Duration, a fault that is not in the name may be a Duration that was not recognised.
	termUnknown := term != nil && term.Faulty || term == nil && faulty(information) && !faulty(name)
	c := &Contract{
		File: root.At.File,
		Name: text(name),
		Term: calendar.Term{
			Start: read(term.Child("StartDate"), calendar.ParseDate).Value,
			End:   read(term.Child("EndDate"), calendar.ParseDate).Value,
			Zone:  read(term.Attribute("TimeZone"), calendar.ParseZone).Value,
		},
		EndAt:           position(term.Child("EndDate")),
		TermUnknown:     termUnknown,
		Parties:         each(roles, "Role", decodeParty),
		ServicesUnknown: faulty(services),
		FormerNames:     each(information, "FormerName", text),
		MonthsFromStart: read(term.Attribute("BillingMonth"), isFromStartDay),
		Price:           decodePrice(root.Child("Price")),
		Allowances:      decodeAllowances(root, true),
		Clauses:         each(root, "Clause", decodeClause),
	}
	c.Renewal = decodeRenewal(term.Child("Renewal"), c.Term.End)
	if c.Renewal != nil && !c.Term.End.IsZero() {
		c.Term.End = c.Renewal.End()
	}
	if len(c.Parties) > 0 && !slices.ContainsFunc(c.Parties, func(p Party) bool { return p.Role == "" }) {
		c.PartiesAt = roles.At
	}
	c.Services = each(services, "", func(node *schema.Node) Service { return decodeService(node, c.Term.Zone) })
	return c
}

func isFromStartDay(value string) (bool, error) { return value == "from-start-day", nil }

func decodeParty(role *schema.Node) Party {
	player := role.Child("RolePlayer")
	return Party{
		Role:         Role(text(role.Attribute("Name")).Value),
		Organization: text(player.Child("OrganizationName")).Value,
		ID:           text(player.Attribute("MemberId")).Value,
		IDType:       text(player.Attribute("IdCodeType")).Value,
		Contacts:     each(player, "Contact", decodeContact),
	}
}

func decodeContact(node *schema.Node) Contact {
	address := node.Child("Address")
	return Contact{
		Kind:      text(node.Attribute("Type")).Value,
		Name:      text(node.Child("Name")).Value,
		Street:    each(address, "AddressLine", func(line *schema.Node) string { return text(line).Value }),
		City:      text(address.Child("City")).Value,
		State:     text(address.Child("State")).Value,
		Zip:       text(address.Child("Zip")).Value,
		Country:   text(address.Child("Country")).Value,
		Mail:      text(node.Child("EMail")).Value,
		Telephone: text(node.Child("Telephone")).Value,
		Fax:       text(node.Child("Fax")).Value,
	}
}
