package model

import (
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Class is a request class: the requests of a web site that share a priority and objectives.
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

// Match is a condition on a request. An empty field matches anything.
type Match struct{ Host, Method, Path, Header, SOAPAction string }

// UserType is a group of a class's users, who are recognised by a header and have their own priority.
type UserType struct {
	Name     Stated[string]
	Header   string
	Priority int
}

// Response is a response time objective. There is none unless Within is given.
type Response struct {
	Within Stated[time.Duration]
	// Percentile is zero for an objective on the mean.
	Percentile quantity.Ratio
	// Importance scales the class's utility function. Reward and Penalty are its exponents.
	Importance, Reward, Penalty quantity.Ratio
}

func decodeClass(node *schema.Node) Class {
	return Class{
		Name:            text(node.Attribute("Name")),
		Priority:        count(node.Attribute("Priority")).Value,
		Matches:         each(node, "Match", decodeMatch),
		UserTypes:       each(node, "UserType", decodeUserType),
		RunningInterval: duration(node.Attribute("RunningInterval")),
		Response:        decodeResponse(node.Child("ResponseTime")),
		Reliability:     read(node.Child("Reliability"), quantity.ParseFraction),
		Uptime:          read(node.Child("Uptime"), quantity.ParseFraction),
		LongestOutage:   duration(node.Child("LongestOutage")),
	}
}

func decodeUserType(node *schema.Node) UserType {
	return UserType{
		Name:     text(node.Attribute("Name")),
		Header:   text(node.Attribute("Header")).Value,
		Priority: count(node.Attribute("Priority")).Value,
	}
}

func decodeResponse(node *schema.Node) Response {
	return Response{
		Within:     read(node.Attribute("Within"), quantity.ParseDuration),
		Percentile: read(node.Attribute("Percentile"), quantity.ParseFraction).Value,
		Importance: read(node.Attribute("Importance"), quantity.ParseRatio).Value,
		Reward:     read(node.Attribute("Reward"), quantity.ParseRatio).Value,
		Penalty:    read(node.Attribute("Penalty"), quantity.ParseRatio).Value,
	}
}

func decodeMatch(node *schema.Node) Match {
	return Match{
		Host:       read(node.Attribute("Host"), address.ParseHost).Value,
		Method:     text(node.Attribute("Method")).Value,
		Path:       text(node.Attribute("Path")).Value,
		Header:     text(node.Attribute("Header")).Value,
		SOAPAction: text(node.Attribute("SOAPAction")).Value,
	}
}
