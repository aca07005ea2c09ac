// Package policy holds the enforcer's allocation and admission algorithms. Each takes contract terms and measurements,
// and returns a decision. None has a clock, a lock or I/O, so real traffic and the simulator use the same code.
//
// The algorithms fall into four groups:
//   - Bandwidth: sharing it among services (share.go) and dispatchers (divide.go), estimating demand (demand.go), and
//     admitting connections (admit.go).
//   - Server slots, each of which is room for one request in progress: sharing them among classes (slots.go,
//     utility.go) and dispatchers (divide_slots.go), and finding how many a server has (concurrency.go).
//   - Load balancing: server weights and standby servers (saturation.go), and passive health checks (health.go).
//   - Revenue: forecasting surges (forecast.go), and admitting user sessions (session.go, lending.go).
package policy
