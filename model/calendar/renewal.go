package calendar

// Renewal is the automatic renewal of a contract.
type Renewal struct {
	// FirstEnd is the last day of the first term.
	FirstEnd Date
	// For is the length of each further term.
	For Period
	// Notice is how long before the end of a term notice must be given, for the contract to end with that term.
	Notice Period
	// NoticeGiven is the day on which a party gave notice, or zero.
	NoticeGiven Date
}

// End returns the contract's last day, or zero if no notice has been given.
func (r Renewal) End() Date {
	if r.NoticeGiven.IsZero() {
		return Date{}
	}
	return r.EndIfNoticeOn(r.NoticeGiven)
}

// EndIfNoticeOn returns the last day of the first term for which notice on a day is in time.
func (r Renewal) EndIfNoticeOn(day Date) Date {
	end := r.FirstEnd
	for renewals := 1; !r.For.IsZero() && r.NoticeDeadline(end).Before(day); renewals++ {
		end = r.FirstEnd.Add(0, 1).Shift(r.For, renewals).Add(0, -1)
	}
	return end
}

// NoticeDeadline returns the last day on which notice ends the contract with the term whose last day is end.
func (r Renewal) NoticeDeadline(end Date) Date {
	return end.Add(0, 1).Shift(r.Notice, -1).Add(0, -1)
}
