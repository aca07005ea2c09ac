package model

import (
	"time"

	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Surge has normal and surge terms. Prices are for each request.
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
		node.At, read(node.Attribute("Normal"), quantity.ParseThroughput).Value, read(node.Attribute("Limit"), quantity.ParseThroughput).Value,
		duration(node.Attribute("Within")), duration(node.Attribute("Interval")), read(node.Attribute("Percentile"), quantity.ParseFraction).Value,
		read(node.Attribute("Penalty"), quantity.ParsePrice).Value, read(node.Attribute("Reward"), quantity.ParsePrice).Value,
	}
}

// Sessions has the terms of a web site's user sessions.
type Sessions struct {
	At              schema.Position
	Requests        int
	Rate            quantity.Throughput
	Wait, Timeout   time.Duration
	Charge, Penalty quantity.Ratio
	// Proportional says that the penalty is for each second by which Wait is passed.
	Proportional bool
}

func decodeSessions(node *schema.Node) *Sessions {
	if faulty(node) {
		return nil
	}
	return &Sessions{
		node.At, count(node.Attribute("Requests")).Value, read(node.Attribute("Rate"), quantity.ParseThroughput).Value,
		duration(node.Attribute("Wait")), duration(node.Attribute("Timeout")),
		read(node.Attribute("Charge"), quantity.ParsePrice).Value, read(node.Attribute("Penalty"), quantity.ParsePrice).Value,
		text(node.Attribute("PenaltyKind")).Value == "proportional",
	}
}

// Credit is what a customer gets back for the provider's violations. It is zero for nothing.
type Credit struct {
	Each, PerHour quantity.Ratio
	// Limit is a share of the service's price, or nil.
	Limit *quantity.Ratio
}

func decodeCredit(node *schema.Node) Credit {
	return Credit{
		read(node.Attribute("Each"), quantity.ParsePrice).Value, read(node.Attribute("PerHour"), quantity.ParsePrice).Value,
		read(node.Attribute("Limit"), quantity.ParseFraction).Pointer(),
	}
}

// Policies are a pool's, by their names in the farm.
type Policies struct {
	Scheduling, Surge, Sessions string
	ProcessorSharing            bool
	Utilisation                 quantity.Ratio
	Season                      time.Duration
	SessionLimit                int
}

func decodePolicies(pool *schema.Node) Policies {
	name := func(attribute string) string { return text(pool.Attribute(attribute)).Value }
	return Policies{
		name("Scheduling"), name("SurgePolicy"), name("SessionPolicy"), name("Discipline") == "processor-sharing",
		read(pool.Attribute("Utilisation"), quantity.ParseFraction).Value, duration(pool.Attribute("Season")), count(pool.Attribute("SessionLimit")).Value,
	}
}
