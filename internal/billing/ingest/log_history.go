package ingest

import (
	"encoding/json"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/records/ledger"
)

// knownLog is a log whose lines have been counted, by this run or by an earlier one.
type knownLog struct {
	// stored has an ID of 0 for a log of this run. Its Routes is everyLine, or the JSON of the routes that placed the
	// lines that were counted.
	stored ledger.Log
	outline
	// router is nil if every line was counted.
	router *router
	// isReplaced says that a later log holds all that this one says.
	isReplaced bool
}

const everyLine = ""

// isPartial reports whether a line may have been half written when it was counted.
func (k *knownLog) isPartial(line int64) bool { return k.partial.Length > 0 && line == k.lines()-1 }

// counted reports whether an entry was counted when it was a given line of the log, and with how many bytes out.
func (k *knownLog) counted(line int64, e *accesslog.Entry) (bytesOut int64, isCounted bool) {
	if k.router != nil && k.router.place(e).route == nil {
		return 0, false
	}
	if k.isPartial(line) {
		return k.partial.BytesOut, k.partial.starts(e.Line) || e.Unterminated && int64(len(e.Line)) < k.partial.Length
	}
	return e.BytesOut, true
}

// isRepeatOf reports whether an overlap shows that all that k would count has been counted.
func (k *knownLog) isRepeatOf(o overlap) bool {
	return o.from == 0 && o.until == k.lines() &&
		o.known.stored.Routes == k.stored.Routes &&
		(o.known.partial.Length == 0 || o.known.partial == k.partial)
}

// isInOtherZoneThan reports whether an overlap shows that k starts like a known log, but at another time.
func (k *knownLog) isInOtherZoneThan(o overlap) bool {
	const quarterOfAnHour = 15 * 60
	difference := k.stored.Earliest - o.known.stored.Earliest
	return o.from == 0 && o.shift == 0 && difference != 0 && difference%quarterOfAnHour == 0
}

// history holds the known logs. It reads them from the ledger as the times of new logs call for them.
type history struct {
	intake *ledger.Intake
	logs   []*knownLog
	loaded map[int64]bool
	// routers caches a router for each value of ledger.Log.Routes.
	routers map[string]*router
	// byFingerprint finds the known logs' marks.
	byFingerprint map[fingerprint][]markIndex
}

type markIndex struct {
	log   *knownLog
	index int
}

func newHistory(intake *ledger.Intake) *history {
	return &history{
		intake:        intake,
		loaded:        map[int64]bool{},
		routers:       map[string]*router{},
		byFingerprint: map[fingerprint][]markIndex{},
	}
}

// load reads the ledger's logs that have lines between two Unix times.
func (h *history) load(earliest, latest int64) error {
	logs, err := h.intake.Logs(earliest, latest, h.loaded)
	if err != nil {
		return err
	}
	for _, stored := range logs {
		h.loaded[stored.ID] = true
		outline, err := unpackOutline(stored.Outline)
		if err != nil {
			return err
		}
		stored.Outline = nil
		if err := h.add(&knownLog{stored: stored, outline: outline}); err != nil {
			return err
		}
	}
	return nil
}

func (h *history) add(k *knownLog) error {
	routes := k.stored.Routes
	if routes != everyLine && h.routers[routes] == nil {
		var decoded []*route
		if json.Unmarshal([]byte(routes), &decoded) != nil {
			return errDamagedLog
		}
		h.routers[routes] = newRouter(decoded)
	}
	k.router = h.routers[routes]
	h.logs = append(h.logs, k)
	// Of the marks on a repeated line, only the first and the log's last can tell a place.
	for i, m := range k.marks {
		same := h.byFingerprint[m.own]
		if len(same) == 0 || same[len(same)-1].log != k || i == len(k.marks)-1 {
			h.byFingerprint[m.own] = append(same, markIndex{log: k, index: i})
		}
	}
	return nil
}

// overlaps returns the ranges of a new log that known logs have, in order of their first line.
func (h *history) overlaps(c comparison) []overlap {
	// maxRepeats bounds the work on a log that has one line very often.
	const maxRepeats = 8
	if len(h.logs) == 0 {
		return nil
	}
	type alignment struct {
		log   *knownLog
		shift int64
	}
	var found []overlap
	grownUntil := map[alignment]int64{}
	try := func(known *knownLog, index int, line int64) {
		a := alignment{log: known, shift: line - known.marks[index].line}
		if known.isReplaced || line < grownUntil[a] {
			return
		}
		o := c.grow(known, index, line)
		grownUntil[a] = o.until
		if c.isConvincing(o) {
			found = append(found, o)
		}
	}

	// A log that was only a half-written line has no fingerprint to be found by.
	first := c.log.at(0)
	for _, known := range h.logs {
		if known.isPartial(0) && c.isSameLine(known, 0, first) {
			try(known, 0, 0)
		}
	}
	repeats := map[fingerprint]int{}
	for m := range c.log.all() {
		same := h.byFingerprint[m.own]
		if len(same) == 0 || repeats[m.own] >= maxRepeats && m.line < c.log.count-1 {
			continue
		}
		repeats[m.own]++
		for _, candidate := range same {
			try(candidate.log, candidate.index, m.line)
		}
	}
	return selectOverlaps(found)
}

// save has the intake store the logs of this run, and forget those that they replace.
func (h *history) save() {
	var removed []int64
	var added []ledger.Log
	for _, k := range h.logs {
		isStored := k.stored.ID != 0
		if isStored && k.isReplaced {
			removed = append(removed, k.stored.ID)
		} else if !isStored && !k.isReplaced {
			k.stored.Outline = k.pack()
			added = append(added, k.stored)
		}
	}
	h.intake.ReplaceLogs(removed, added)
}
