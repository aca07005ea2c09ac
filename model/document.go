package model

import (
	"crypto/sha256"

	"example.com/esla/internal/house"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

// document is the decoded content of one file, without its XML tree. The fields for other kinds of document are nil.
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
	// foreign says that the file is XML in some other format.
	foreign bool
}

// decode reads a file by a document model, or by whichever model fits if that is nil. It checks a contract against the
// house model.
func decode(file string, data []byte, model *schema.Model, houseModel *house.Model) *document {
	parsed := schema.Read(file, data, model)
	doc := &document{file: file, faults: parsed.Faults, silences: parsed.Silences, foreign: parsed.Foreign}
	switch {
	case parsed.Root == nil:
	case parsed.Model == schema.Farm:
		doc.farm = decodeFarm(parsed.Root)
	case parsed.Model == schema.Layout:
		doc.layout = decodeLayout(parsed.Root)
	case parsed.Model == schema.Workload:
		doc.workload = decodeWorkload(parsed.Root)
	case parsed.Model == schema.House:
		doc.house, doc.breaches = house.Read(parsed.Root)
		doc.grades = &Contract{File: file, Services: each(parsed.Root, "Grade", func(grade *schema.Node) Service {
			return decodeService(grade, calendar.Zone{})
		})}
	default:
		doc.contract = decodeContract(parsed.Root)
		doc.contract.Digest = sha256.Sum256(data)
		for _, breach := range houseModel.Check(parsed.Root) {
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
