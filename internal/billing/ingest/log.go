package ingest

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
)

// logReader reads access logs. It places each request with a service, and adds those that no earlier log had to the
// intake's minutes.
type logReader struct {
	job    *job
	router *router
	// routes is the JSON of the router's routes.
	routes  string
	history *history
}

func newLogReader(j *job) (*logReader, error) {
	routes, err := routesOf(j.site, j.LogsOf)
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(routes)
	return &logReader{job: j, router: newRouter(routes), routes: string(encoded), history: newHistory(j.intake)}, err
}

func (r *logReader) read(in *input, result *File) error {
	scan, err := newLogScan(in, r.job.zone(), r.job.State)
	if err != nil {
		return err
	}
	defer scan.close()
	isText, mayLackHeader := in.isText(), in.mayLackHeader()
	tally := newLogTally(r.router, nil)
	if fault := scan.first(tally); fault != nil {
		// A row of cells with no line break after it would pass for a half-written line.
		isRow := mayLackHeader && !slices.ContainsFunc(scan.summary.Skipped.First, isServerMessage)
		// A server starts a new log at each rotation, so one with no request yet is no fault among several files.
		if scan.summary.MayBeNew && isText && !isRow && len(r.job.Files) > 1 {
			describeNew(result, scan.summary.Skipped)
		} else {
			result.Faults = append(result.Faults, fault.Error())
		}
		return nil
	}
	return r.count(scan, tally, result)
}

func isServerMessage(line accesslog.SkippedLine) bool { return line.Cause == accesslog.ServerMessage }

// describeNew describes a log that has no request yet.
func describeNew(result *File, skipped accesslog.Skipped) {
	result.Unreadable = skipped.Lines
	note := "it is empty"
	if skipped.Lines > 0 {
		note = "it has no request yet: " + skipped.String()
	}
	result.Notes = append(result.Notes, note)
}

// count adds the new lines of a log to the intake. tally is that of the scan's first reading.
func (r *logReader) count(scan *logScan, tally *logTally, result *File) error {
	overlaps, err := r.findOverlaps(scan)
	if err != nil {
		return err
	}
	outline := outline{marks: marksOf(scan.fingerprints, scan.joints), partial: scan.partial}
	if err := scan.failure(); err != nil {
		return err
	}
	isSecondHour, isHourCertain := r.chooseHour(scan)
	if isSecondHour {
		scan.start = scan.summary.RepeatedHour.Start + scan.summary.RepeatedHour.Shift
		tally = newLogTally(r.router, nil)
		if err := scan.again(tally); err != nil {
			return err
		}
	}

	counted := &knownLog{
		stored:  ledger.Log{Earliest: scan.times.earliest, Latest: scan.times.latest, Routes: everyLine},
		outline: outline,
	}
	if tally.unplaced.total > 0 {
		counted.stored.Routes = r.routes
	}
	if slices.ContainsFunc(overlaps, counted.isRepeatOf) {
		tally.markAllRepeated()
	} else if len(overlaps) > 0 {
		tally = newLogTally(r.router, overlaps)
		if err := scan.again(tally); err != nil {
			return err
		}
	}
	r.describe(result, scan.summary, tally)
	if !isHourCertain && tally.added > 0 {
		result.Notes = append(result.Notes, describeGuessedHour(scan.summary.RepeatedHour.Lines, isSecondHour))
	}
	if scan.summary.Zoneless > 0 && slices.ContainsFunc(overlaps, counted.isInOtherZoneThan) {
		result.Notes = append(result.Notes, "the lines that were already counted were read in another time zone, "+
			"and keep those times: to correct them, ingest all the files again into a new state folder")
	}
	if err := r.noteOwners(result, tally, overlaps); err != nil {
		return err
	}
	return r.keep(counted, overlaps, tally)
}

// findOverlaps returns the ranges of a scanned log that known logs have.
func (r *logReader) findOverlaps(scan *logScan) ([]overlap, error) {
	var margin int64
	if scan.summary.Zoneless > 0 {
		const widestZoneDifference = 26 * 60 * 60
		margin = widestZoneDifference // The log may have been read in another zone.
	}
	if err := r.history.load(scan.times.earliest-margin, scan.times.latest+margin); err != nil {
		return nil, err
	}
	return r.history.overlaps(comparison{log: scan.fingerprints, isUnterminated: scan.partial.Length > 0}), nil
}

// keep gives a tally to the intake, and adds its log to the history in place of those that the log has grown from.
func (r *logReader) keep(counted *knownLog, overlaps []overlap, tally *logTally) error {
	if len(tally.minutes) == 0 {
		return nil
	}
	owners := ownersOf(overlaps)
	for route, minutes := range tally.minutes {
		owners[route.ServiceID] = true
		for start, minute := range minutes.All() {
			r.job.intake.AddMinute(route.ServiceID, start, minute)
		}
		delete(tally.minutes, route)
	}
	counted.stored.Services = slices.Collect(maps.Keys(owners))
	for _, o := range overlaps {
		routes := counted.stored.Routes
		if o.holdsKnown() && (routes == everyLine || routes == o.known.stored.Routes) {
			o.known.isReplaced = true
		}
	}
	return r.history.add(counted)
}

func (r *logReader) describe(result *File, summary accesslog.Summary, tally *logTally) {
	result.Added = tally.added
	result.Repeated = tally.repeated
	result.Unplaced = tally.unplaced.total
	result.Unreadable = summary.Skipped.Lines
	if result.placed() > 0 {
		result.cover(tally.placed.earliest, tally.placed.latest)
	}
	result.Notes = append(result.Notes, tally.unplaced.notes()...)
	if summary.Skipped.Lines > 0 {
		result.Notes = append(result.Notes, "not read: "+summary.Skipped.String())
	}
	if summary.Sizeless > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf(
			"%s with no size, counted as 0 bytes: have the server log it under one of the keys %s",
			spelling.Count(int(summary.Sizeless), "line"), spelling.Join(accesslog.SizeKeys(), "or")))
	}
	if summary.Zoneless > 0 && r.job.Zone == nil {
		result.Notes = append(result.Notes, fmt.Sprintf(
			"%s with no time zone, taken as UTC: if the server's clock is in another zone, name it with --zone",
			spelling.Count(int(summary.Zoneless), "line")))
	}
}

func (r *logReader) finish() error {
	r.history.save()
	return nil
}
