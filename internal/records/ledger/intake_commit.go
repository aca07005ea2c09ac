package ledger

import (
	"cmp"
	"crypto/rand"
	"fmt"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/database"
)

// Receipt says what Commit did about the site's terms, and which measurements those terms cannot use.
type Receipt struct {
	// Adoption lists how the site's terms differed from the ledger's, and Adopted says whether the ledger took them.
	Adoption
	Adopted bool
	// Replicated is true if the ledger is one of several managers' copies.
	Replicated bool
	Review     Review
}

// Commit stores everything that has been added, or nothing. If rows contradict each other, the error is Contradictions.
//
// If an enforcer is running or the ledger is replicated, Commit leaves the terms alone. Ingested measurements are
// never replicated.
func (in *Intake) Commit() (receipt Receipt, err error) {
	err = format.Update(in.Folder, func(db *database.File, alone bool) (err error) {
		if alone {
			receipt, err = in.commitAlone(&Ledger{db: db})
		} else {
			receipt, err = in.commitBesideEnforcer(&Ledger{db: db})
		}
		return err
	})
	if database.IsDiskFault(err) {
		err = fmt.Errorf("nothing was stored, because the disk of %s is full or failing: %w", in.Folder, err)
	}
	return receipt, err
}

func (in *Intake) commitAlone(l *Ledger) (receipt Receipt, err error) {
	err = l.update(func(t *transaction) {
		t.migrate()
		receipt.Replicated = t.fact(positionFact) != ""
		if receipt.Replicated {
			receipt.Adoption = in.planAdoption(t)
			days := in.merge(t, receipt.Renamed)
			receipt.Review = in.review(t, receipt.Renamed)
			in.store(t, days)
			return
		}
		receipt.Adopted = true
		receipt.Adoption, _ = t.adopt(in.Now, in.Agreements, in.Site)
		t.setFact(lastEntryFact, rand.Text()) // The ledger now has a history that no journal has.
		days := in.merge(t, nil)
		receipt.Review = in.review(t, nil)
		in.store(t, days)
	})
	return receipt, err
}

// commitBesideEnforcer merges and packs before it begins to write, so that the enforcer's writes wait as little as
// possible.
func (in *Intake) commitBesideEnforcer(l *Ledger) (receipt Receipt, err error) {
	var days []intakeDay
	var mergedUnder string
	merge := func(t *transaction) {
		mergedUnder = t.serviceNames()
		receipt.Replicated = t.fact(positionFact) != ""
		receipt.Adoption = in.planAdoption(t)
		days = in.merge(t, receipt.Renamed)
		receipt.Review = in.review(t, receipt.Renamed)
	}
	err = l.Read(func(v View) {
		if v.t.isVersion1() {
			v.t.fail(fmt.Errorf("an earlier release of esla is running on %s, and its ledger has no place for "+
				"ingested measurements: restart the enforcer with this release, or stop it", in.Folder))
		}
		merge(v.t)
	})
	if err != nil {
		return receipt, err
	}
	err = l.update(func(t *transaction) {
		if t.serviceNames() != mergedUnder { // The enforcer has added or renamed a service meanwhile.
			merge(t)
		}
		in.store(t, days)
	})
	return receipt, err
}

// serviceNames returns the name of every version of terms, as one text.
func (t *transaction) serviceNames() (names string) {
	t.queryRow("SELECT json_group_array(json_array(contract, service) ORDER BY id) FROM terms", nil, &names)
	return names
}

// intakeDay is a row of the series table that is ready to be written. Its service may have no number yet.
type intakeDay struct {
	id config.ServiceID
	dayKey
	packedDay
}

// merge returns the days that change when the intake's measurements are added to the ledger's. pending lists the
// site's renames that the ledger has not taken, whose services it still holds under their earlier names.
func (in *Intake) merge(t *transaction, pending []Rename) (days []intakeDay) {
	heldAs := namesBefore(pending)
	days = in.mergeRows(t, heldAs)
	for _, id := range sortedIDs(in.minutes) {
		days = append(days, in.minutes[id].merge(t, heldAs(id))...)
	}
	return days
}

// namesBefore returns a function that gives the name that a service had before some renames.
func namesBefore(renames []Rename) func(config.ServiceID) config.ServiceID {
	earlier := map[config.ServiceID]config.ServiceID{}
	for _, rename := range renames {
		earlier[rename.To] = rename.From
	}
	return func(id config.ServiceID) config.ServiceID { return cmp.Or(earlier[id], id) }
}

func (in *Intake) store(t *transaction, days []intakeDay) {
	for _, day := range days {
		day.service = t.ensureNumber(day.id)
		t.storeDay(day.dayKey, day.packedDay)
	}
	in.storeFiles(t)
	for _, step := range in.extraWrites {
		step(t)
	}
}
