// Package pricetext reads a price from a contract or a farm as its author wrote it, and writes a price into a
// contract's file. It changes nothing else in the file.
package pricetext

import (
	"errors"
	"fmt"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Price is the part of a Price element that says what a contract costs before its discount, rise and tax.
type Price struct {
	Currency string
	// Monthly is the negotiated price, or "".
	Monthly string
	// AsOf is the day from which a yearly rise counts, or "" to leave that as it is.
	AsOf string
	// rates is the Rates element, or nil.
	rates *xmltree.Element
	// whole is the Price element that the price was read from, or nil.
	whole *xmltree.Element
}

// OfContract returns a valid contract's own price, which is empty if it has none.
func OfContract(content []byte) (Price, error) {
	root, err := canonicalRoot(content, schema.Contract)
	if err != nil {
		return Price{}, err
	}
	element := first(root, "Price")
	return Price{
		Currency: value(element, "Currency"),
		Monthly:  value(element, "Monthly"),
		AsOf:     value(element, "AsOf"),
		rates:    first(element, "Rates"),
		whole:    element,
	}, nil
}

// OfFarm returns a copy of a valid farm's rate card.
func OfFarm(content []byte) (Price, error) {
	root, err := canonicalRoot(content, schema.Farm)
	if err != nil {
		return Price{}, err
	}
	card := first(root, "RateCard")
	if card == nil {
		return Price{}, errors.New("the farm has no rate card")
	}
	rates := &xmltree.Element{Name: "Rates", Children: card.Children}
	if every := card.Attribute("Every"); every != nil {
		rates.Attributes = []xmltree.Attribute{*every}
	}
	return Price{Currency: value(card, "Currency"), rates: rates}, nil
}

// IsOwn reports whether the price is independent of the farm's rate card.
func (p Price) IsOwn() bool { return p.Monthly != "" || p.rates != nil }

// WriteTo returns a contract's text with the price in place of its own. The contract's discount, tax, rise and setup
// fee stay as they are. A contract that has no Price element takes those too, if the price is another contract's.
func (p Price) WriteTo(contract []byte) ([]byte, error) {
	patch, err := xmltree.NewPatch(contract)
	if err != nil {
		return nil, err
	}
	element := first(patch.Root, "Price")
	if element == nil {
		services := first(patch.Root, "ServicesSection")
		if services == nil {
			return nil, errors.New("it has no ServicesSection")
		}
		patch.InsertAfter(services, p.element())
		return patch.Bytes()
	}
	if p.Monthly != "" {
		patch.SetAttribute(element, "Monthly", p.Monthly, "")
	}
	if p.Currency != "" {
		patch.SetAttribute(element, "Currency", p.Currency, "Monthly")
	}
	if p.Monthly == "" {
		patch.RemoveAttribute(element, "Monthly")
	}
	if p.AsOf != "" {
		patch.SetAttribute(element, "AsOf", p.AsOf, "YearlyRise")
	}
	patch.SetOnlyChild(element, p.rates)
	return patch.Bytes()
}

// element returns a new Price element.
func (p Price) element() *xmltree.Element {
	element := &xmltree.Element{Name: "Price"}
	add := func(name, value string) {
		if value != "" {
			element.Attributes = append(element.Attributes, xmltree.Attribute{Name: name, Value: value})
		}
	}
	add("Monthly", p.Monthly)
	add("Currency", p.Currency)
	for _, name := range []string{"SetupFee", "Discount", "Tax", "YearlyRise"} {
		add(name, value(p.whole, name))
	}
	add("AsOf", p.AsOf)
	if p.rates != nil {
		element.Children = []*xmltree.Element{p.rates}
	}
	return element
}

// canonicalRoot returns a document in canonical form with no comments, which are private to the file that has them.
func canonicalRoot(content []byte, model *schema.Model) (*xmltree.Element, error) {
	doc := schema.Read("", content, model)
	if len(doc.Faults) > 0 {
		return nil, fmt.Errorf("the %s is not valid: %s", model.Name, doc.Faults[0].Message)
	}
	root := xmltree.Parse(doc.Canonical()).Root
	dropNotes(root)
	return root, nil
}

func dropNotes(e *xmltree.Element) {
	e.Notes = nil
	for _, child := range e.Children {
		dropNotes(child)
	}
}

func first(parent *xmltree.Element, name string) *xmltree.Element {
	if children := parent.Named(name); len(children) > 0 {
		return children[0]
	}
	return nil
}

func value(e *xmltree.Element, name string) string {
	if attribute := e.Attribute(name); attribute != nil {
		return attribute.Value
	}
	return ""
}
