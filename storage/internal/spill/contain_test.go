package spill

import (
	"strings"
	"testing"

	"example.com/trialdb/index"
)

func TestAPanicWhileSortingIsAnError(t *testing.T) {
	rows := make([]index.ID, 2*fewIDs)
	for i := range rows {
		rows[i] = index.ID(i + 1)
	}
	for _, err := range []error{
		parallel(2, 2, func(int) error { panic("out of order") }),
		eachOrder(t.Context(), rows, [][]int{{0, 1}, {1, 0}}, func(int, []index.ID) error { panic("out of order") }),
	} {
		if err == nil || !strings.Contains(err.Error(), "internal error") {
			t.Errorf("got %v", err)
		}
	}
}
