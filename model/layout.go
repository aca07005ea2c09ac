package model

import (
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/base/address"
	"example.com/esla/schema"
)

// Layout places contracts on dispatchers, and services on pools.
type Layout struct {
	At           schema.Position
	Placements   []Placement
	Routes       []Route
	Certificates []Certificate
	// Faulty says that a fault may have hidden part of the layout.
	Faulty bool

	dispatchers  map[string][]string // by contract file
	pools        map[routeKey]string
	certificates map[routeKey]*Certificate
}

// Placement is a dispatcher with the files of the contracts that it carries.
type Placement struct {
	Dispatcher Stated[string]
	Contracts  []Stated[string]
}

// Route picks the pool for one service of a contract or, if Service is not
// given, for all that have no route of their own.
type Route struct {
	At                      schema.Position
	Contract, Service, Pool Stated[string]
}

// Certificate has the dispatchers end the TLS of one web site of a contract or, if
// Service is empty, of all that have none of their own.
type Certificate struct {
	Contract Stated[string]
	Service  string
	// File and Key are absolute. They are the same if one file has both.
	File, Key string
}

type routeKey struct{ file, service string }

func decodeLayout(root *schema.Node) *Layout {
	layout := &Layout{At: root.At, Faulty: root.Faulty, dispatchers: map[string][]string{}, pools: map[routeKey]string{}}
	network := root.Child("Communications")
	layout.Routes = slices.Concat(each(root, "Route", decodeRoute), each(network, "Route", decodeRoute))
	for node := range network.Children("ND") {
		layout.Routes = append(layout.Routes, each(node, "Route", decodeRoute)...)
		layout.place(Placement{
			Dispatcher: read(node.Child("NdAddr"), address.ParseMachine),
			Contracts:  slices.DeleteFunc(each(node, "SLA", contractFile), func(file Stated[string]) bool { return !file.Given() }),
		})
	}
	slices.SortFunc(layout.Routes, func(a, b Route) int { return a.At.Compare(b.At) })
	for _, route := range slices.Backward(layout.Routes) {
		layout.pools[routeKey{route.Contract.Value, route.Service.Value}] = route.Pool.Value
	}
	layout.Certificates = each(root, "Certificate", decodeCertificate)
	layout.certificates = map[routeKey]*Certificate{}
	for i, c := range slices.Backward(layout.Certificates) {
		layout.certificates[routeKey{c.Contract.Value, c.Service}] = &layout.Certificates[i]
	}
	return layout
}

func decodeCertificate(node *schema.Node) Certificate {
	file := contractFile(node.Attribute("File")).Value
	return Certificate{
		contractFile(node.Attribute("SLA")), text(node.Attribute("Service")).Value, absolute(file), absolute(contractFile(node.Attribute("Key")).Or(file)),
	}
}

func (l *Layout) place(placement Placement) {
	l.Placements = append(l.Placements, placement)
	for _, file := range placement.Contracts {
		if known := l.dispatchers[file.Value]; !slices.Contains(known, placement.Dispatcher.Value) {
			l.dispatchers[file.Value] = append(known, placement.Dispatcher.Value)
		}
	}
}

func decodeRoute(node *schema.Node) Route {
	return Route{node.At, contractFile(node.Attribute("SLA")), text(node.Attribute("Service")), text(node.Attribute("Pool"))}
}

func contractFile(node *schema.Node) Stated[string] {
	return read(node, func(path string) (string, error) { return ContractFile(filepath.Dir(node.At.File), path), nil })
}

// ContractFile resolves a path against the folder of the layout that has it.
func ContractFile(folder, path string) string {
	path = filepath.FromSlash(strings.ReplaceAll(strings.TrimSpace(path), `\`, "/"))
	if filepath.IsAbs(path) {
		// One file gets one name, however it is written.
		within, err := filepath.Rel(absolute(folder), path)
		if err != nil || !filepath.IsLocal(within) {
			return filepath.Clean(path)
		}
		path = within
	}
	return filepath.Join(folder, path)
}

// Dispatchers lists the addresses of the dispatchers that carry the contract in
// a file. A nil Layout places nothing.
func (l *Layout) Dispatchers(file string) []string {
	if l == nil {
		return nil
	}
	return l.dispatchers[file]
}

// RoutedPool gives the name of the pool that a route picks for a service.
func (l *Layout) RoutedPool(file, service string) (pool string, routed bool) {
	if l == nil {
		return "", false
	}
	pool, routed = l.pools[routeKey{file, service}]
	if !routed {
		pool, routed = l.pools[routeKey{file, ""}]
	}
	return pool, routed
}
