package recorder

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/mail"
)

// priceNotices collects the changes of price in one revision, so that each contract gets one mail about them.
type priceNotices struct {
	recorder *Recorder
	// byContract has each contract's changes in the order in which they were found.
	byContract map[string][]priceChange
	// since has the time from which each contract's changes apply.
	since map[string]time.Time
}

func newPriceNotices(r *Recorder) priceNotices {
	return priceNotices{recorder: r, byContract: map[string][]priceChange{}, since: map[string]time.Time{}}
}

// priceChange is a figure's old and new value. A value is empty if the terms do not have the figure.
type priceChange struct{ label, before, after string }

// compareService notes what has changed in the price of a service since an earlier version of its terms.
func (n priceNotices) compareService(s *serviceState, previous *config.Agreement) {
	n.compareContract(s, previous)
	n.note(s, serviceFigures(previous, s.Service), serviceFigures(s.Agreement, s.Service))
}

// compareContract notes what has changed in the price of a service's contract since an earlier version of the terms
// of any of its services.
func (n priceNotices) compareContract(s *serviceState, previous *config.Agreement) {
	n.note(s, contractFigures(previous), contractFigures(s.Agreement))
}

// note adds each figure that differs to the changes of a service's contract, unless the contract has ended.
func (n priceNotices) note(s *serviceState, before, after figures) {
	if s.Term.Ended(n.recorder.now) {
		return
	}
	for _, f := range slices.Concat(after, before) {
		change := priceChange{label: f.label, before: before.value(f.label), after: after.value(f.label)}
		if change.before != change.after && !slices.Contains(n.byContract[s.Contract], change) {
			n.byContract[s.Contract] = append(n.byContract[s.Contract], change)
			n.since[s.Contract] = s.versions[len(s.versions)-1].Since
		}
	}
}

// send adds a mail for each contract whose price has changed to the next write.
func (n priceNotices) send() {
	services := map[string][]*serviceState{}
	for _, s := range n.recorder.services {
		services[s.Contract] = append(services[s.Contract], s)
	}
	for contract, changes := range n.byContract {
		first := services[contract][0]
		n.recorder.Log.Info("price changed", "contract", contract, "figures", len(changes))
		first.sendToAll(customerRecipients(services[contract]), first.priceMessage(changes, n.since[contract]))
	}
}

// priceMessage words the notice of a change of price.
func (s *serviceState) priceMessage(changes []priceChange, since time.Time) mail.Message {
	m := mail.Message{
		Subject: s.Contract + ": the price has changed",
		Lead: fmt.Sprintf("The price of the contract “%s” has changed, from %s. Earlier charges stay as they were.",
			s.Contract, s.formatTime(since)),
	}
	for _, change := range changes {
		addRow(
			&m,
			change.label,
			fmt.Sprintf("now %s; was %s", cmp.Or(change.after, "none"), cmp.Or(change.before, "none")),
		)
	}
	return m
}
