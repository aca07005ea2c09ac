// Package request is the lifecycle of a request on a dispatcher: admission, the queue, attempts on servers, and the
// outcome that is counted. The live dispatcher and the simulator both drive it, so they cannot disagree on a rule.
//
// The package has no clock, goroutine or socket. The driver passes in the time, waits, and talks to the servers:
//
//	Begin ─▶ Enqueue ─▶ Dequeue ─▶ Answered ─▶ End
//	            ▲          ▼
//	            └─ Unreachable or Unanswered
//
// If the client leaves, the driver calls Cancel in place of Dequeue, or Abandoned in place of Answered, and then End.
//
// A Pool holds the queues and the session table of one pool of servers, and a Service holds one service's level
// and meter. Both are safe for concurrent use, except for Service.Sample.
//
// Lock order: Pool.mu, then monitor.Meter's lock. Quota.mu is never held with either.
package request
