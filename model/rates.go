package model

import (
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// RateCard is what a provider charges. A price is an exact amount of Currency.
type RateCard struct {
	Currency string
	// Monthly says that prices are for a calendar month, rather than for an hour.
	Monthly              bool
	SetupFee, ServiceFee quantity.Ratio

	Bandwidth  Rate[quantity.Bandwidth]
	Throughput Rate[quantity.Throughput]
	Storage    Rate[quantity.Size]
	// Reserve is the share of a price that is charged for capacity that is only held ready.
	Reserve quantity.Ratio
}

// Rate is the price of a unit of some resource. It is zero for a resource that is free.
type Rate[T ~int64] struct {
	Price quantity.Ratio
	Per   Stated[T]
}

func decodeRateCard(node *schema.Node) *RateCard {
	if faulty(node) {
		return nil
	}
	return &RateCard{
		Currency:   text(node.Attribute("Currency")).Value,
		Monthly:    text(node.Attribute("Every")).Value == "month",
		SetupFee:   read(node.Child("SetupFee"), quantity.ParsePrice).Value,
		ServiceFee: read(node.Child("ServiceFee"), quantity.ParsePrice).Value,
		Bandwidth:  decodeRate(node.Child("BandwidthRate"), quantity.ParseBandwidth),
		Throughput: decodeRate(node.Child("ThroughputRate"), quantity.ParseThroughput),
		Storage:    decodeRate(node.Child("StorageRate"), quantity.ParseSize),
		Reserve:    read(node.Child("Reserve"), quantity.ParseFraction).Value,
	}
}

func decodeRate[T ~int64](node *schema.Node, parse func(string) (T, error)) Rate[T] {
	return Rate[T]{
		Price: read(node.Attribute("Price"), quantity.ParsePrice).Value,
		Per:   read(node.Attribute("Per"), parse),
	}
}
