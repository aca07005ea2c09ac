package whatif

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The edges of the plot, within the 440 by 230 of report.html, and what there is room for.
const (
	left, right, top, bottom = 56.0, 428.0, 12.0, 190.0
	mostLines, mostLabels    = 8, 8
)

// line is some values, at even steps or at its Xs, perhaps with their margins.
type line struct {
	name            string
	xs, ys, margins []float64
}

// chart is ready to be drawn.
type chart struct {
	Title, XLabel  string
	XTicks, YTicks []tick
	Lines          []path
	// Omitted counts the lines for which there is no room.
	Omitted int
}

type tick struct {
	At    float64
	Label string
}

type path struct {
	Name   string
	Colour int
	// Points is for a polyline. Marks, for a chart of cases, is each value with its interval.
	Points string
	Marks  []mark
}

type mark struct{ X, Y, Low, High float64 }

// axis runs between round numbers that take in 0 and some values.
type axis struct{ low, high, step float64 }

func axisFor(low, high float64) axis {
	low = min(low, 0)
	high = max(high, 0)
	if high == low {
		high = 1
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/5)))
	for _, times := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6 {
			step *= times
		}
	}
	return axis{math.Floor(low/step) * step, math.Ceil(high/step-1e-9) * step, step}
}

func (a axis) place(value, from, to float64) float64 {
	return math.Round(10*(from+(to-from)*(value-a.low)/(a.high-a.low))) / 10
}

func (a axis) ticks(from, to float64) (ticks []tick) {
	for n := math.Round(a.low / a.step); n*a.step <= a.high+a.step/1e6; n++ {
		value := n * a.step
		suffix := ""
		if a.step >= 1e6 {
			value = value / 1e6
			suffix = "M"
		} else if a.step >= 1e3 {
			value = value / 1e3
			suffix = "k"
		}
		label := strconv.FormatFloat(value, 'g', 6, 64) + suffix
		if n == 0 {
			label = "0"
		}
		ticks = append(ticks, tick{a.place(n*a.step, from, to), label})
	}
	return ticks
}

// plot gives nil if every value is 0. With labels, the xs count them.
func plot(title, xLabel string, labels []string, lines []line) *chart {
	c := &chart{Title: title, XLabel: xLabel, Omitted: max(len(lines)-mostLines, 0)}
	lines = lines[:len(lines)-c.Omitted]
	var low, high, last float64
	for _, l := range lines {
		for i, y := range l.ys {
			margin := 0.0
			if l.margins != nil {
				margin = l.margins[i]
			}
			low = min(low, y-margin)
			high = max(high, y+margin)
			last = max(last, l.xs[i])
		}
	}
	if low == high {
		return nil
	}
	x := axisFor(0, last)
	y := axisFor(low, high)
	x.high = last
	c.XTicks = x.ticks(left, right)
	c.YTicks = y.ticks(bottom, top)
	if labels != nil {
		x = axis{low: -0.5, high: last + 0.5}
		c.XTicks = nil
		for i := 0; i < len(labels); i += (len(labels) + mostLabels - 1) / mostLabels {
			c.XTicks = append(c.XTicks, tick{x.place(float64(i), left, right), labels[i]})
		}
	}
	for n, l := range lines {
		p := path{Name: l.name, Colour: n}
		points := []string{}
		for i, value := range l.ys {
			at := x.place(l.xs[i], left, right)
			points = append(points, fmt.Sprint(at, ",", y.place(value, bottom, top)))
			if l.margins != nil {
				p.Marks = append(p.Marks, mark{at, y.place(value, bottom, top), y.place(value-l.margins[i], bottom, top), y.place(value+l.margins[i], bottom, top)})
			}
		}
		p.Points = strings.Join(points, " ")
		c.Lines = append(c.Lines, p)
	}
	return c
}
