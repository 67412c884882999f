package step_test

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"testing"
	"time"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
)

const hotel = `
fixed = [{ type = "#HOTEL", id = "HO", size = 381, ordinals = 50 }]
dsect = [{ id = "HO", fields = { sold = "16 F", takings = "20 FD" } }]
params = { rooms = 1_000_000_000, price = 80 }

[[program]]
name = "SELL"
steps = """
word 1 -> $hotel
word 2 -> $wanted
fiwhc D1 #HOTEL $hotel
get D1 sold -> $sold
if $sold + $wanted <= $rooms
  put D1 sold ($sold + $wanted)
  add D1 takings ($wanted * $price)
  filuc D1
  routc C'SOLD'
else
  rcunc D1
  routc C'FULL'
endif
"""
`

// sellInGo is the twin of SELL, written for speed.
func sellInGo(e *ecb.ECB) error {
	const rooms, price = 1_000_000_000, 80
	_, rest, _ := bytes.Cut(e.Message(), []byte(" "))
	first, second, _ := bytes.Cut(rest, []byte(" "))
	ordinal, _ := strconv.Atoi(string(first))
	wanted, _ := strconv.Atoi(string(second))
	record, err := e.FindHold(ecb.D1, "#HOTEL", uint64(ordinal))
	if err != nil {
		return err
	}
	sold := int(binary.BigEndian.Uint32(record[16:]))
	if sold+wanted > rooms {
		e.Rcunc(ecb.D1)
		e.Routc([]byte("FULL"))
		return nil
	}
	binary.BigEndian.PutUint32(record[16:], uint32(sold+wanted))
	binary.BigEndian.PutUint64(record[20:], binary.BigEndian.Uint64(record[20:])+uint64(wanted*price))
	e.Filuc(ecb.D1)
	e.Routc([]byte("SOLD"))
	return nil
}

// BenchmarkStepsAgainstGo sends the same messages to a program in steps and to its
// twin in Go, by turns, and reports the rate of the first as a share of the second's.
func BenchmarkStepsAgainstGo(b *testing.B) {
	w, err := config.Parse("hotel.toml", hotel, config.Options{})
	if err != nil {
		b.Fatal(err)
	}
	steps, twin := w, w.Clone()
	twin.Scripts, twin.Programs = nil, map[string]ecb.Program{"SELL": sellInGo}
	var systems [2]*system.System
	for i, w := range []*config.Config{steps, twin} {
		if systems[i], err = w.Start(system.Options{}); err != nil {
			b.Fatal(err)
		}
		b.Cleanup(func() { _ = systems[i].Close() })
	}
	var messages [50][]byte
	for i := range messages {
		messages[i] = []byte("SELL " + strconv.Itoa(i) + " 2")
	}
	// The quickest turn of each is the one that the host disturbed least.
	quickest := [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, sys := range systems {
			started := time.Now()
			for n := range 1000 {
				entry := sys.Send("SELL", messages[n%len(messages)])
				if err := sys.Settle(); err != nil || entry.Err != nil {
					b.Fatal(err, entry.Err)
				}
			}
			quickest[i] = min(quickest[i], time.Since(started))
		}
	}
	inSteps, _ := systems[0].Peek("#HOTEL", 7)
	inGo, _ := systems[1].Peek("#HOTEL", 7)
	if !bytes.Equal(inSteps, inGo) {
		b.Fatal("the two programs left different records")
	}
	b.ReportMetric(float64(quickest[0])/1000, "steps-ns/message")
	b.ReportMetric(float64(quickest[1])/1000, "go-ns/message")
	b.ReportMetric(float64(quickest[1])/float64(quickest[0]), "steps/go")
}
