package record

// MeanResponse returns the mean response time of the served requests in seconds, or 0 if there are none.
func (u Usage) MeanResponse() float64 { return u.perServed(u.Response) }

// MeanServiceTime returns the mean service time of the served requests in seconds, or 0 if there are none.
func (u Usage) MeanServiceTime() float64 { return u.perServed(u.Service) }

func (u Usage) perServed(microseconds int64) float64 {
	return float64(microseconds) / 1e6 / float64(max(u.Served, 1))
}
