package simulate

import "example.com/esla/enforcer/config"

// Result is the outcome of a workload. Rates and money are per second, and times are in seconds.
type Result struct {
	// Revenue is the net income from user sessions, and Payoff that from surge terms.
	Revenue Estimate `json:"revenue"`
	Payoff  Estimate `json:"payoff"`
	// Utility is that of the class that does worst, or nil if no class has a response objective.
	Utility *Estimate `json:"utility,omitempty"`
	// Alarms is the number of alarms in a run.
	Alarms Estimate `json:"alarms"`
	// Services has each service that has a load.
	Services []Service `json:"services"`
}

// Service is the outcome of one service's loads.
type Service struct {
	config.ServiceID
	Requests
	// Classes has the classes that got any requests, if the service has classes.
	Classes  []Class   `json:"classes,omitempty"`
	Promises []Promise `json:"promises"`
	// Violations has those that the enforcer would record, by objective and party.
	Violations []Violations `json:"violations"`
	// Levels has the service levels that were in force at some time.
	Levels []Level `json:"levels"`
	// Earned is the charges and rewards, and Net is Earned less Penalties.
	Earned    Estimate `json:"earned"`
	Penalties Estimate `json:"penalties"`
	Net       Estimate `json:"net"`
	// Sessions is the rate at which accepted user sessions ended.
	Sessions Estimate `json:"sessions,omitzero"`
	// Timeline divides the measured time into a hundred periods.
	Timeline []Period `json:"-"`
}

// Requests has the rate of each outcome, named as in the enforcer's metrics, and the response times of the served
// requests.
type Requests struct {
	Served       Estimate `json:"served"`
	Refused      Estimate `json:"refused"`
	Capped       Estimate `json:"capped"`
	Failed       Estimate `json:"failed"`
	MeanResponse Estimate `json:"meanResponse"`
	Response95   Estimate `json:"response95"`
}

// Class is the outcome of one class's requests.
type Class struct {
	Name string `json:"name"`
	Requests
}

// Promise says how well one objective was met.
type Promise struct {
	config.Objective
	// Target and Achieved are in the objective's Unit. Achieved is over the whole measured time.
	Target   float64  `json:"target"`
	Achieved Estimate `json:"achieved"`
	// Kept is the share of the runs in which the objective had no violation, and met its target over the whole
	// measured time as well.
	Kept float64 `json:"kept"`
}

// Violations sums up one party's violations of one objective, in the measured time.
type Violations struct {
	config.Objective
	// Party is "provider" or "customer".
	Party string `json:"party"`
	// Runs is the share of the runs that had any.
	Runs float64 `json:"runs"`
	// Count is the number in a run, and Seconds is their total length.
	Count   Estimate `json:"count"`
	Seconds Estimate `json:"seconds"`
}

// Level says how long a service level was in force.
type Level struct {
	Name string `json:"name"`
	// Share is the level's part of the measured time.
	Share Estimate `json:"share"`
}

// Period is one part of the measured time, with the means over the runs. End is in seconds from the end of the
// warm-up, and Net is the money up to then.
type Period struct{ End, Served, Rejected, MeanResponse, Net float64 }
