package bulk

import "github.com/tpfsim/tpfsim/vsam/internal/access"

// Watcher returns a value that, once a machine shares it, reports each committed change to
// a base cluster. Before is nil for a record that was added, and after for one removed.
func Watcher(changed func(cluster string, before, after *Record), emptied func(cluster string)) access.Watcher {
	return func(c access.Change) {
		if c.Ref == nil {
			emptied(c.Cluster.Name)
			return
		}
		record := func(data []byte) *Record {
			if data == nil {
				return nil
			}
			return new(recordOf(c.Cluster, c.Ref, data))
		}
		changed(c.Cluster.Name, record(c.Before), record(c.After))
	}
}
