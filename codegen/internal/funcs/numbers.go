package funcs

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/esla/model/quantity"
)

// toInt converts an integer, a quantity or a string of digits to an int64.
func toInt(value any) (int64, error) {
	v := reflect.Indirect(reflect.ValueOf(value))
	switch {
	case !v.IsValid():
		return 0, errors.New("the amount is absent: test for it with {{with}}")
	case v.CanInt():
		return v.Int(), nil
	case v.CanUint():
		return int64(v.Uint()), nil
	}
	n, err := strconv.ParseInt(toText(value), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", toText(value))
	}
	return n, nil
}

// operation is a binary operation on whole numbers. ok is false if the operation has no valid result.
type operation func(a, b int64) (result int64, ok bool)

func add(a, b int64) (int64, bool) { return a + b, true }

func subtract(a, b int64) (int64, bool) { return a - b, true }

func multiply(a, b int64) (int64, bool) {
	return a * b, math.Abs(float64(a)*float64(b)) < math.MaxInt64
}

func divide(a, b int64) (int64, bool) {
	if b <= 0 {
		return 0, false
	}
	return a / b, true
}

func minimum(a, b int64) (int64, bool) { return min(a, b), true }

func maximum(a, b int64) (int64, bool) { return max(a, b), true }

// variadic returns a template function that applies an operation to its arguments, from left to right.
func variadic(op operation) func(first any, rest ...any) (int64, error) {
	return func(first any, rest ...any) (int64, error) {
		result, err := toInt(first)
		if err != nil {
			return 0, err
		}
		for _, value := range rest {
			operand, err := toInt(value)
			if err != nil {
				return 0, err
			}
			next, ok := op(result, operand)
			if !ok {
				return 0, errors.New("the result is too large, or the divisor is not above 0")
			}
			result = next
		}
		return result, nil
	}
}

func bits(amount any) (int64, error) { return variadic(multiply)(amount, 8) }

func size(amount any) (string, error) {
	bytes, err := toInt(amount)
	if err != nil {
		return "", err
	}
	return quantity.Size(bytes).String(), nil
}

func seconds(d time.Duration) int64 { return int64((d + time.Second - 1) / time.Second) }

func minutes(d time.Duration) int64 { return int64((d + time.Minute - 1) / time.Minute) }

func requestsIn(period any, rate quantity.Throughput) (int64, error) {
	periodSeconds, err := toInt(period)
	if err != nil {
		return 0, err
	}
	return wholeRequests(periodSeconds, rate), nil
}

// wholeRequests returns the requests in a period, rounded down. It multiplies the rate's whole and
// fractional parts separately, so that the product does not overflow.
func wholeRequests(periodSeconds int64, rate quantity.Throughput) int64 {
	const one = int64(quantity.RequestPerSecond)
	whole := int64(rate) / one
	fraction := int64(rate) % one
	return whole*periodSeconds + fraction*periodSeconds/one
}

// periodFor returns the shortest period, in seconds, over which a proxy's counter of whole requests can
// enforce a rate to within 1%.
func periodFor(rate quantity.Throughput) int64 {
	const day = 24 * 60 * 60
	for _, period := range []int64{1, 2, 10, 20, 60, 120, 3600, 7200} {
		requests := wholeRequests(period, rate)
		accurate := float64(requests) >= 0.99*rate.PerSecond()*float64(period)
		// A sliding window that allows only one request stays full for two periods, which halves the rate.
		if requests > 1 && accurate {
			return period
		}
	}
	return day
}

func atLeast(version string, value any) (bool, error) {
	have, err := parseVersion(toText(value))
	if err != nil {
		return false, err
	}
	need, err := parseVersion(version)
	if err != nil {
		return false, err
	}
	return slices.Compare(have, need) >= 0, nil
}

func parseVersion(version string) ([]int, error) {
	var numbers []int
	for part := range strings.SplitSeq(version, ".") {
		n, err := strconv.Atoi(part)
		if err != nil {
			return nil, fmt.Errorf("%q is not a version: write it like 2.8", version)
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}
