package model

import (
	"crypto/sha256"

	"example.com/esla/internal/house"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

// document is one file as a site keeps it, which is without its XML.
type document struct {
	file     string
	farm     *Farm
	layout   *Layout
	contract *Contract
	house    *house.Model
	grades   *Contract
	workload *Workload

	faults, breaches []schema.Fault
	silences         []schema.Silence
	foreign          bool
}

func decode(file string, data []byte, model *schema.Model, against *house.Model) *document {
	read := schema.Read(file, data, model)
	doc := &document{file: file, faults: read.Faults, silences: read.Silences, foreign: read.Foreign}
	switch {
	case read.Root == nil:
	case read.Model == schema.Farm:
		doc.farm = decodeFarm(read.Root)
	case read.Model == schema.Layout:
		doc.layout = decodeLayout(read.Root)
	case read.Model == schema.Workload:
		doc.workload = decodeWorkload(read.Root)
	case read.Model == schema.House:
		doc.house, doc.breaches = house.Read(read.Root)
		doc.grades = &Contract{File: file, Services: each(read.Root, "Grade", func(grade *schema.Node) Service {
			return decodeService(grade, calendar.Zone{})
		})}
	default:
		doc.contract = decodeContract(read.Root)
		doc.contract.Digest = sha256.Sum256(data)
		for _, breach := range against.Check(read.Root) {
			doc.breaches = append(doc.breaches, breach.Fault)
		}
	}
	return doc
}

func (s *Site) add(doc *document) {
	s.Documents = append(s.Documents, doc.file)
	s.Faults = append(s.Faults, doc.faults...)
	s.Breaches = append(s.Breaches, doc.breaches...)
	s.Silences = append(s.Silences, doc.silences...)
	switch {
	case doc.farm != nil:
		s.Farm = doc.farm
	case doc.layout != nil:
		s.Layout = doc.layout
	case doc.workload != nil:
		s.Workload = doc.workload
	case doc.grades != nil:
		s.house = doc.house
		s.Grades = doc.grades
	case doc.contract != nil:
		s.Contracts = append(s.Contracts, doc.contract)
	}
}
