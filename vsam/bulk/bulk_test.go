package bulk_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/sim/simtest"
	"github.com/tpfsim/tpfsim/vsam/bulk"
)

const clusters = `
 DEFINE CLUSTER (NAME(K) KEYS(1 0) RECORDSIZE(2 30000) TRACKS(1 1))
 DEFINE CLUSTER (NAME(E) NONINDEXED RECORDSIZE(2 2) TRACKS(1 1))
 DEFINE CLUSTER (NAME(R) NUMBERED RECORDSIZE(2 2) TRACKS(1 1))
 DEFINE AIX (NAME(A) RELATE(K) KEYS(1 1) UNIQUEKEY TRACKS(1 1))
`

func keyed(data string) bulk.Record { return bulk.Record{Data: []byte(data)} }

func numbered(naming bulk.Naming, n uint64, data string) bulk.Record {
	return bulk.Record{Naming: naming, Number: n, Data: []byte(data)}
}

// load puts each record on a line of its own, from 1.
func load(e *ecb.ECB, cluster string, records []bulk.Record) error {
	l := bulk.NewLoader(e)
	for i, r := range records {
		if err := l.Put(cluster, r, i+1); err != nil {
			return err
		}
	}
	return l.Finish(nil)
}

// read returns each record's number and first two bytes, and how many batches they came in.
func read(e *ecb.ECB, cluster string) (words []string, batches int, err error) {
	for r := (bulk.Reader{Cluster: cluster}); ; batches++ {
		records, err := r.Next(e)
		if len(records) == 0 {
			return words, batches, err
		}
		for _, record := range records {
			words = append(words, fmt.Sprintf("%d:%s", record.Number, record.Data[:2]))
		}
	}
}

func TestSecondLoadAddsOrReplaces(t *testing.T) {
	for _, c := range []struct {
		cluster       string
		first, second []bulk.Record
		want          string // the records, or part of the error
	}{
		{"K", []bulk.Record{keyed("B1"), keyed("C2")}, []bulk.Record{keyed("B3"), keyed("A4")}, "[0:A4 0:B3 0:C2]"},
		{"R", []bulk.Record{numbered(bulk.ByRRN, 300, "aa")}, []bulk.Record{numbered(bulk.ByRRN, 300, "bb"), numbered(bulk.ByRRN, 2, "cc")}, "[2:cc 300:bb]"},
		{"E", []bulk.Record{keyed("aa"), keyed("bb")}, []bulk.Record{numbered(bulk.ByRBA, 2, "cc"), numbered(bulk.ByRBA, 99, "dd"), numbered(bulk.ByRBA, 4, "ee")}, "[0:aa 2:cc 4:dd 6:ee]"},
		{"E", []bulk.Record{keyed("aa"), keyed("bb")}, []bulk.Record{keyed("cc"), numbered(bulk.ByRBA, 1, "dd")}, "2: E: no record starts at the RBA"},
		{"E", nil, []bulk.Record{keyed("aa"), keyed("bb"), keyed("long"), keyed("cc")}, "3: E: the record length"},
		{"R", nil, []bulk.Record{keyed("aa")}, "its records take an rrn"},
		{"K.DATA", nil, []bulk.Record{keyed("aa")}, "no cluster is named"},
		{"A", nil, []bulk.Record{keyed("aa")}, "no cluster is named"},
	} {
		system, got := simtest.New(t, sim.Config{IDCAMS: clusters}), ""
		system.Do(func(e *ecb.ECB) error { return load(e, c.cluster, c.first) })
		system.Do(func(e *ecb.ECB) error {
			if err := load(e, c.cluster, c.second); err != nil {
				got = err.Error()
				return nil //nolint:nilerr // the refusal is the result, and the ECB ends well
			}
			words, _, err := read(e, c.cluster)
			got = fmt.Sprint(words)
			return err
		})
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cluster, got, c.want)
		}
	}
}

func TestNoRecordIsLostOrRepeatedBetweenBatches(t *testing.T) {
	var records []bulk.Record
	var want []string
	for key := 'A'; key <= 'z'; key++ {
		records, want = append(records, keyed(strings.Repeat(string(key), 30_000))), append(want, fmt.Sprintf("0:%c%[1]c", key))
	}
	simtest.New(t, sim.Config{IDCAMS: clusters}).Do(func(e *ecb.ECB) error {
		if err := load(e, "K", records); err != nil {
			return err
		}
		got, batches, err := read(e, "K")
		if fmt.Sprint(got) != fmt.Sprint(want) || batches < 2 {
			t.Errorf("got %v in %d batches", got, batches)
		}
		return err
	})
}
