package whatif

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The edges of the plot area, within the 440 by 230 viewBox of report.html.
const (
	plotLeft   = 56.0
	plotRight  = 428.0
	plotTop    = 12.0
	plotBottom = 190.0
)

// A chart has room for this many lines, and this many labels along its x axis.
const (
	maxLines  = 8
	maxLabels = 8
)

// series is the data for one line.
type series struct {
	name        string
	points      []point
	showMargins bool
}

type point struct{ x, y, margin float64 }

// chart is a line chart in the coordinates of the SVG.
type chart struct {
	Title, XLabel  string
	XTicks, YTicks []tick
	Lines          []polyline
	// Omitted counts the lines for which there is no room.
	Omitted int
}

type tick struct {
	At    float64
	Label string
}

type polyline struct {
	Name   string
	Colour int
	// Points is the value of the SVG attribute.
	Points string
	Marks  []errorBar
}

// errorBar is a value with its confidence interval.
type errorBar struct{ X, Y, Low, High float64 }

// axis maps values from low to high onto the coordinates from start to end. It has a tick at each multiple of step.
type axis struct{ low, high, step, start, end float64 }

// newAxis returns an axis between round numbers that includes 0, low and high.
func newAxis(low, high, start, end float64) axis {
	const maxSteps = 6
	low = min(low, 0)
	high = max(high, 0)
	if high == low {
		high = 1
	}
	// The step is 1, 2 or 5 times a power of ten.
	step := math.Pow(10, math.Floor(math.Log10((high-low)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > maxSteps {
			step *= factor
		}
	}
	return axis{
		low:   math.Floor(low/step) * step,
		high:  math.Ceil(high/step-1e-9) * step,
		step:  step,
		start: start,
		end:   end,
	}
}

// coordinate returns a value's position, to one decimal.
func (a axis) coordinate(value float64) float64 {
	return math.Round(10*(a.start+(a.end-a.start)*(value-a.low)/(a.high-a.low))) / 10
}

func (a axis) ticks() (ticks []tick) {
	for n := math.Round(a.low / a.step); n*a.step <= a.high+a.step/1e6; n++ {
		ticks = append(ticks, tick{At: a.coordinate(n * a.step), Label: a.label(n * a.step)})
	}
	return ticks
}

func (a axis) label(value float64) string {
	switch {
	case value == 0:
		return "0"
	case a.step >= 1e6:
		return strconv.FormatFloat(value/1e6, 'g', 6, 64) + "M"
	case a.step >= 1e3:
		return strconv.FormatFloat(value/1e3, 'g', 6, 64) + "k"
	}
	return strconv.FormatFloat(value, 'g', 6, 64)
}

// newChart lays out a chart, or returns nil if every value is 0. If there are labels, each x is an index into them.
func newChart(title, xLabel string, labels []string, lines []series) *chart {
	c := &chart{Title: title, XLabel: xLabel, Omitted: max(len(lines)-maxLines, 0)}
	lines = lines[:len(lines)-c.Omitted]
	var minY, maxY, maxX float64
	for _, line := range lines {
		for _, p := range line.points {
			minY = min(minY, p.y-p.margin)
			maxY = max(maxY, p.y+p.margin)
			maxX = max(maxX, p.x)
		}
	}
	if minY == maxY {
		return nil
	}

	y := newAxis(minY, maxY, plotBottom, plotTop)
	c.YTicks = y.ticks()
	var x axis
	if labels == nil {
		x = newAxis(0, maxX, plotLeft, plotRight)
		x.high = maxX
		c.XTicks = x.ticks()
	} else {
		x = axis{low: -0.5, high: maxX + 0.5, start: plotLeft, end: plotRight}
		stride := (len(labels) + maxLabels - 1) / maxLabels
		for i := 0; i < len(labels); i += stride {
			c.XTicks = append(c.XTicks, tick{At: x.coordinate(float64(i)), Label: labels[i]})
		}
	}
	for colour, line := range lines {
		c.Lines = append(c.Lines, line.layOut(x, y, colour))
	}
	return c
}

func (s series) layOut(x, y axis, colour int) polyline {
	line := polyline{Name: s.name, Colour: colour}
	var points []string
	for _, p := range s.points {
		points = append(points, fmt.Sprint(x.coordinate(p.x), ",", y.coordinate(p.y)))
		if s.showMargins {
			line.Marks = append(line.Marks, errorBar{
				X:    x.coordinate(p.x),
				Y:    y.coordinate(p.y),
				Low:  y.coordinate(p.y - p.margin),
				High: y.coordinate(p.y + p.margin),
			})
		}
	}
	line.Points = strings.Join(points, " ")
	return line
}
