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

// Route picks the pool for one service of a contract or, if Service is not given, for all the contract's services that
// have no route of their own.
type Route struct {
	At                      schema.Position
	Contract, Service, Pool Stated[string]
}

// Certificate makes the dispatchers terminate TLS for one web site of a contract or, if Service is empty, for all the
// contract's web sites that have no certificate of their own.
type Certificate struct {
	Contract Stated[string]
	Service  string
	// File and Key are absolute paths. They are equal if one file has both the certificate and its key.
	File, Key string
}

// routeKey names a service by its contract's file and its name. An empty service stands for the whole contract.
type routeKey struct{ file, service string }

func decodeLayout(root *schema.Node) *Layout {
	layout := &Layout{
		At:           root.At,
		Faulty:       root.Faulty,
		dispatchers:  map[string][]string{},
		pools:        map[routeKey]string{},
		certificates: map[routeKey]*Certificate{},
	}
	network := root.Child("Communications")
	layout.Routes = slices.Concat(each(root, "Route", decodeRoute), each(network, "Route", decodeRoute))
	for node := range network.Children("ND") {
		layout.Routes = append(layout.Routes, each(node, "Route", decodeRoute)...)
		files := each(node, "SLA", statedPath)
		layout.place(Placement{
			Dispatcher: read(node.Child("NdAddr"), address.ParseMachine),
			Contracts:  slices.DeleteFunc(files, func(file Stated[string]) bool { return !file.Given() }),
		})
	}
	slices.SortFunc(layout.Routes, func(a, b Route) int { return a.At.Compare(b.At) })
	// Going backward lets the first route or certificate for a service win.
	for _, route := range slices.Backward(layout.Routes) {
		layout.pools[routeKey{file: route.Contract.Value, service: route.Service.Value}] = route.Pool.Value
	}
	layout.Certificates = each(root, "Certificate", decodeCertificate)
	for i, c := range slices.Backward(layout.Certificates) {
		layout.certificates[routeKey{file: c.Contract.Value, service: c.Service}] = &layout.Certificates[i]
	}
	return layout
}

func decodeCertificate(node *schema.Node) Certificate {
	file := statedPath(node.Attribute("File")).Value
	return Certificate{
		Contract: statedPath(node.Attribute("SLA")),
		Service:  text(node.Attribute("Service")).Value,
		File:     absolute(file),
		Key:      absolute(statedPath(node.Attribute("Key")).Or(file)),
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
	return Route{
		At:       node.At,
		Contract: statedPath(node.Attribute("SLA")),
		Service:  text(node.Attribute("Service")),
		Pool:     text(node.Attribute("Pool")),
	}
}

// statedPath reads a path, and resolves it against the folder of the document that states it.
func statedPath(node *schema.Node) Stated[string] {
	return read(node, func(path string) (string, error) { return ContractFile(filepath.Dir(node.At.File), path), nil })
}

// ContractFile resolves a path against the folder of the layout that states it.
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

// Dispatchers returns the addresses of the dispatchers that carry the contract in a file. A nil Layout places nothing.
func (l *Layout) Dispatchers(file string) []string {
	if l == nil {
		return nil
	}
	return l.dispatchers[file]
}

// RoutedPool returns the name of the pool that a route picks for a service, and whether there is such a route.
func (l *Layout) RoutedPool(file, service string) (pool string, routed bool) {
	if l == nil {
		return "", false
	}
	pool, routed = l.pools[routeKey{file: file, service: service}]
	if !routed {
		pool, routed = l.pools[routeKey{file: file}]
	}
	return pool, routed
}
