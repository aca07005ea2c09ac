package statement_test

import (
	"math/big"
	"slices"
	"time"
)

// This file settles a month minute by minute, with the standard library's calendar and none of esla's arithmetic.

// minute is what happened in one clock minute.
type minute struct {
	at                        time.Time
	down                      bool
	requests, errors, out, in *big.Rat
}

// randomTerms are the terms of a generated contract. Shares are in thousandths of a percent, money is in cents, and
// lengths are in minutes.
type randomTerms struct {
	price, tax int64

	measure, credit           string
	target, cap, floor        int64
	interval, shortest        int
	minimumRequests, badShare int64
	tiers                     [][2]int64
	after, step, stepShare    int64
	times                     int64

	excluded         bool
	days             []time.Weekday
	opens, closes    int
	direction        string
	includedGB       int64
	includedRequests int64
	roundUp          bool
	committedMbit    int64
	percentile       int64
}

const whole = 100_000

func rat(n int64) *big.Rat         { return big.NewRat(n, 1) }
func mul(a, b *big.Rat) *big.Rat   { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat   { return new(big.Rat).Quo(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func share(n int64) *big.Rat       { return big.NewRat(n, whole) }

func atLeastZero(r *big.Rat) *big.Rat { return slices.MaxFunc([]*big.Rat{r, rat(0)}, (*big.Rat).Cmp) }

func atMost(r, limit *big.Rat) *big.Rat { return slices.MinFunc([]*big.Rat{r, limit}, (*big.Rat).Cmp) }

func floorOf(r *big.Rat) int64 { return new(big.Int).Div(r.Num(), r.Denom()).Int64() }

func ceilOf(r *big.Rat) int64 { return -floorOf(new(big.Rat).Neg(r)) }

func halfUp(cents *big.Rat) int64 { return floorOf(new(big.Rat).Add(cents, big.NewRat(1, 2))) }

func (t randomTerms) inMaintenance(at time.Time) bool {
	clock := at.Hour()*60 + at.Minute()
	today := slices.Contains(t.days, at.Weekday())
	if t.opens < t.closes {
		return today && clock >= t.opens && clock < t.closes
	}
	return today && clock >= t.opens || slices.Contains(t.days, (at.Weekday()+6)%7) && clock < t.closes
}

func (t randomTerms) isDown(m minute) bool {
	if m.down || t.measure != "bad-minutes" {
		return m.down
	}
	return m.requests.Cmp(rat(t.minimumRequests)) >= 0 && m.errors.Cmp(mul(m.requests, share(t.badShare))) > 0
}

// outageLengths returns, for each minute, the length of the outage that it is part of.
func (t randomTerms) outageLengths(minutes []minute) []int {
	lengths := make([]int, len(minutes))
	for start := 0; start < len(minutes); start++ {
		end := start
		for end < len(minutes) && t.isDown(minutes[end]) {
			end++
		}
		for i := start; i < end; i++ {
			lengths[i] = end - start
		}
		start = end
	}
	return lengths
}

// downtime returns the downtime and the length of the month that is minutes[first:after].
func (t randomTerms) downtime(minutes []minute, first, after int) (downMinutes *big.Rat, month int64) {
	lengths := t.outageLengths(minutes)
	downMinutes = rat(0)
	for start := first; start < after; start += t.interval {
		requests, errors, upMinutes := rat(0), rat(0), int64(0)
		for i := start; i < min(start+t.interval, after); i++ {
			maintained := t.inMaintenance(minutes[i].at)
			if !maintained || !t.excluded {
				month++
			}
			switch {
			case maintained:
			case lengths[i] == 0:
				upMinutes++
				requests.Add(requests, minutes[i].requests)
				errors.Add(errors, minutes[i].errors)
			case lengths[i] >= t.shortest:
				downMinutes.Add(downMinutes, rat(1))
			}
		}
		if t.measure == "error-rate" && errors.Sign() > 0 {
			downMinutes.Add(downMinutes, mul(rat(upMinutes), quo(errors, requests)))
		}
	}
	return downMinutes, month
}

func (t randomTerms) creditCents(downMinutes *big.Rat, month int64) int64 {
	uptime := minus(rat(1), quo(downMinutes, rat(month)))
	credit := rat(0)
	switch t.credit {
	case "tiers":
		for _, tier := range t.tiers {
			if uptime.Cmp(share(tier[0])) < 0 {
				credit = share(tier[1])
			}
		}
	case "steps":
		credit = share(t.stepShare * ceilOf(quo(atLeastZero(minus(downMinutes, rat(t.after))), rat(t.step))))
	case "pro-rata":
		allowed := mul(share(whole-t.target), rat(month))
		credit = mul(rat(t.times), quo(atLeastZero(minus(downMinutes, allowed)), rat(month)))
	}
	cents := halfUp(mul(atMost(credit, share(t.cap)), rat(t.price)))
	if cents <= t.floor {
		return 0
	}
	return cents
}

func (t randomTerms) units(use *big.Rat, included, per int64) *big.Rat {
	units := quo(atLeastZero(minus(use, rat(included))), rat(per))
	if t.roundUp {
		return rat(ceilOf(units))
	}
	return units
}

// overageCents prices data at 8.5 cents a GB for the next 100 GB and then at 6, requests at 7.00 a million, and each
// Mbit/s above the committed rate at 1.50.
func (t randomTerms) overageCents(month []minute) int64 {
	data, requests := rat(0), rat(0)
	var samples []*big.Rat
	for sample := range slices.Chunk(month, 5) {
		out, in := rat(0), rat(0)
		for _, m := range sample {
			out.Add(out, m.out)
			in.Add(in, m.in)
			requests.Add(requests, m.requests)
		}
		if t.direction != "in" {
			data.Add(data, out)
		}
		if t.direction != "out" {
			data.Add(data, in)
		}
		samples = append(samples, slices.MaxFunc([]*big.Rat{out, in}, (*big.Rat).Cmp))
	}
	slices.SortFunc(samples, func(a, b *big.Rat) int { return b.Cmp(a) })
	bitsPerSecond := mul(samples[int64(len(samples))*(100-t.percentile)/100], big.NewRat(8, 300))

	gigabytes := t.units(data, t.includedGB*1e9, 1e9)
	firstBand := atMost(gigabytes, rat(100))
	return halfUp(mul(firstBand, big.NewRat(85, 10))) +
		halfUp(mul(minus(gigabytes, firstBand), rat(6))) +
		halfUp(mul(t.units(requests, t.includedRequests, 1e6), rat(700))) +
		halfUp(mul(t.units(bitsPerSecond, t.committedMbit*1e6, 1e6), rat(150)))
}
