package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLogGetsProgressNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		line := newStatusLine(&log, time.Now())
		line.show("reading")
		time.Sleep(15 * time.Second)
		_, _ = line.Write([]byte("note\n"))
		line.show("searching")
		time.Sleep(16 * time.Minute)
		line.clear()
		time.Sleep(time.Hour)
		want := "progress: 10s: reading\nnote\n"
		for _, age := range strings.Fields("20s 40s 1m20s 2m40s 5m20s 10m20s 15m20s") {
			want += "progress: " + age + ": searching\n"
		}
		if log.String() != want {
			t.Errorf("got\n%swant\n%s", &log, want)
		}
	})
}
