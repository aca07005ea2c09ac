package capacity_test

import (
	"slices"
	"testing"
	"time"

	"example.com/esla/internal/sales/capacity"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

var monday = time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)

// farmBandwidth reports on a farm with some bandwidth, for some hours of every day. The farm has sold
// 100 B/s, and 700 B/s on weekdays from 09:00 to 18:00, until the end of February.
func farmBandwidth(t *testing.T, limit string, fromHour, toHour int) *capacity.Report {
	t.Helper()
	site, err := model.LoadSite(testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>` + limit + `</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml": `{contract A 2027-01-01 2027-02-28}<HTTPService Name="web">{at 127.0.0.1 80}
			<Event Value="Initial"><ResourceList>{bandwidth 100}</ResourceList></Event>
			<Event Value="Office"><When Days="Mon-Fri" From="09:00" To="18:00"/>
			<ResourceList>{bandwidth 700}</ResourceList></Event></HTTPService>{end}`,
	}))
	testkit.Check(t, err)
	window := calendar.Window{
		Days: calendar.EveryDay,
		From: calendar.Clock(60 * fromHour),
		To:   calendar.Clock(60 * toHour),
	}
	return capacity.Of(site, capacity.Query{From: monday, Window: window})
}

func TestSeriesHoldThePeakOfEachHourAndMonth(t *testing.T) {
	farm := farmBandwidth(t, "1000", 0, 24).Limits[0]
	wantWeek := slices.Repeat([]int64{100}, capacity.HoursInWeek)
	for day := range 5 {
		for hour := 9; hour < 18; hour++ {
			wantWeek[24*day+hour] = 700
		}
	}
	if !slices.Equal(farm.Week.Peaks, wantWeek) {
		t.Errorf("the week is %v, want %v", farm.Week.Peaks, wantWeek)
	}
	wantYear := []int64{700, 700, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}
	if !slices.Equal(farm.Year.Peaks, wantYear) {
		t.Errorf("the year is %v, want %v", farm.Year.Peaks, wantYear)
	}
}

func TestRoomIsWhatIsLeftThroughoutTheHours(t *testing.T) {
	for _, c := range []struct {
		limit            string
		fromHour, toHour int
		room             int64
		oversold         bool
	}{
		{limit: "1000", fromHour: 0, toHour: 24, room: 300},
		{limit: "1000", fromHour: 18, toHour: 24, room: 900},
		{limit: "1000", fromHour: 17, toHour: 24, room: 300},
		{limit: "700", fromHour: 0, toHour: 24, room: 0},
		{limit: "600", fromHour: 0, toHour: 24, room: -100, oversold: true},
		{limit: "600", fromHour: 0, toHour: 9, room: 500, oversold: true},
	} {
		report := farmBandwidth(t, c.limit, c.fromHour, c.toHour)
		room := report.Limits[0].Room.Most
		if room != c.room || report.Oversold() != c.oversold {
			t.Errorf("%+v: the room is %d, and Oversold returns %t", c, room, report.Oversold())
		}
	}
}

func TestChartsShowSmallAndExcessiveAmounts(t *testing.T) {
	for amount, want := range map[int64]string{0: "·", 1: "▁", 400: "▄", 800: "█", 801: capacity.OverLimitMark} {
		if got := capacity.Column(amount, 800, 0, 1); got != want {
			t.Errorf("%d of 800 is drawn as %q, want %q", amount, got, want)
		}
	}
}
