package model

import (
	"time"

	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Surge holds a level's normal and surge terms: a penalty for each request short of the Normal rate, and a reward for
// each request above it, up to Limit. A Percentile of the responses must come Within a time.
type Surge struct {
	At               schema.Position
	Normal, Limit    quantity.Throughput
	Within, Interval time.Duration
	Percentile       quantity.Ratio
	Penalty, Reward  quantity.Ratio
}

func decodeSurge(node *schema.Node) *Surge {
	if faulty(node) {
		return nil
	}
	return &Surge{
		At:         node.At,
		Normal:     read(node.Attribute("Normal"), quantity.ParseThroughput).Value,
		Limit:      read(node.Attribute("Limit"), quantity.ParseThroughput).Value,
		Within:     duration(node.Attribute("Within")),
		Interval:   duration(node.Attribute("Interval")),
		Percentile: read(node.Attribute("Percentile"), quantity.ParseFraction).Value,
		Penalty:    read(node.Attribute("Penalty"), quantity.ParsePrice).Value,
		Reward:     read(node.Attribute("Reward"), quantity.ParsePrice).Value,
	}
}

// Sessions holds the terms of a web site's user sessions. The customer pays Charge for each accepted session, and the
// provider pays Penalty if the mean wait of its requests is longer than Wait.
type Sessions struct {
	At              schema.Position
	Requests        int
	Rate            quantity.Throughput
	Wait, Timeout   time.Duration
	Charge, Penalty quantity.Ratio
	// Proportional says that the penalty is for each second by which Wait is exceeded.
	Proportional bool
}

func decodeSessions(node *schema.Node) *Sessions {
	if faulty(node) {
		return nil
	}
	return &Sessions{
		At:           node.At,
		Requests:     count(node.Attribute("Requests")).Value,
		Rate:         read(node.Attribute("Rate"), quantity.ParseThroughput).Value,
		Wait:         duration(node.Attribute("Wait")),
		Timeout:      duration(node.Attribute("Timeout")),
		Charge:       read(node.Attribute("Charge"), quantity.ParsePrice).Value,
		Penalty:      read(node.Attribute("Penalty"), quantity.ParsePrice).Value,
		Proportional: text(node.Attribute("PenaltyKind")).Value == "proportional",
	}
}

// Credit is the service credit that a customer gets for the provider's violations. The zero Credit is no credit.
type Credit struct {
	Each, PerHour quantity.Ratio
	// Limit caps the credit at a share of the service's price. It is nil for no cap.
	Limit *quantity.Ratio
}

func decodeCredit(node *schema.Node) Credit {
	return Credit{
		Each:    read(node.Attribute("Each"), quantity.ParsePrice).Value,
		PerHour: read(node.Attribute("PerHour"), quantity.ParsePrice).Value,
		Limit:   read(node.Attribute("Limit"), quantity.ParseFraction).Pointer(),
	}
}

// Policies holds a pool's scheduling, surge and session policies, named as in the farm document, and their settings.
type Policies struct {
	Scheduling, Surge, Sessions string
	ProcessorSharing            bool
	Utilisation                 quantity.Ratio
	Season                      time.Duration
	SessionLimit                int
}

func decodePolicies(pool *schema.Node) Policies {
	return Policies{
		Scheduling:       text(pool.Attribute("Scheduling")).Value,
		Surge:            text(pool.Attribute("SurgePolicy")).Value,
		Sessions:         text(pool.Attribute("SessionPolicy")).Value,
		ProcessorSharing: text(pool.Attribute("Discipline")).Value == "processor-sharing",
		Utilisation:      read(pool.Attribute("Utilisation"), quantity.ParseFraction).Value,
		Season:           duration(pool.Attribute("Season")),
		SessionLimit:     count(pool.Attribute("SessionLimit")).Value,
	}
}
