package model

import (
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Class is a kind of request within a web site.
type Class struct {
	Name     Stated[string]
	Priority int
	// Matches are alternatives. With none, the class takes every request.
	Matches   []Match
	UserTypes []UserType

	RunningInterval     time.Duration
	Response            Response
	Reliability, Uptime Stated[quantity.Ratio]
	// LongestOutage is 0 if none is stated.
	LongestOutage time.Duration
}

// Match has what a request must have. What is empty is not asked.
type Match struct{ Host, Method, Path, Header, SOAPAction string }

// UserType is some users of a class.
type UserType struct {
	Name     Stated[string]
	Header   string
	Priority int
}

// Response is a response objective, if Within is given.
type Response struct {
	Within Stated[time.Duration]
	// Percentile is zero for a mean.
	Percentile quantity.Ratio
	// Importance scales the class's utility, and the others are its exponents.
	Importance, Reward, Penalty quantity.Ratio
}

func decodeClass(node *schema.Node) Class {
	response := node.Child("ResponseTime")
	number := func(name string) quantity.Ratio { return read(response.Attribute(name), quantity.ParseRatio).Value }
	return Class{
		Name: text(node.Attribute("Name")), Priority: count(node.Attribute("Priority")).Value,
		Matches: each(node, "Match", decodeMatch),
		UserTypes: each(node, "UserType", func(user *schema.Node) UserType {
			return UserType{text(user.Attribute("Name")), text(user.Attribute("Header")).Value, count(user.Attribute("Priority")).Value}
		}),
		RunningInterval: duration(node.Attribute("RunningInterval")),
		Response: Response{
			read(response.Attribute("Within"), quantity.ParseDuration), read(response.Attribute("Percentile"), quantity.ParseFraction).Value,
			number("Importance"), number("Reward"), number("Penalty"),
		},
		LongestOutage: duration(node.Child("LongestOutage")),
		Reliability:   read(node.Child("Reliability"), quantity.ParseFraction), Uptime: read(node.Child("Uptime"), quantity.ParseFraction),
	}
}

func decodeMatch(node *schema.Node) Match {
	value := func(name string) string { return text(node.Attribute(name)).Value }
	return Match{read(node.Attribute("Host"), address.ParseHost).Value, value("Method"), value("Path"), value("Header"), value("SOAPAction")}
}
