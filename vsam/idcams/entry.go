package idcams

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/internal/access"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// An entryListing is LISTCAT's account of one entry or component (VS-158).
type entryListing struct {
	*catalog.Entry
	access.Description
	printLine func(string)
}

func (s entryListing) section(title string) { s.printLine("     " + title) }

func (s entryListing) row(fields ...string) {
	s.printLine(strings.TrimRight("       "+strings.Join(fields, "     "), " "))
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (c *command) listEntry(printLine func(string), name string, level detail) (err error) {
	s, t := entryListing{Entry: c.catalog.Lookup(name), printLine: printLine}, c.typeOf(name)
	label := choose(name == s.Name, "", "   ") + t.label + " "
	printLine(label + strings.Repeat("-", 15-len(label)) + " " + name)
	if level >= withHistory {
		s.section("HISTORY")
		s.row(field("DATASET-OWNER", cmp.Or(s.Owner, "(NULL)")), field("DATACLASS ", cmp.Or(s.DataClass, "(NULL)")))
	}
	if s.Sequential() && level == withAll {
		s.Description, err = c.catalog.Describe(c.e, name)
		s.section("ATTRIBUTES")
		s.row(field("RECFM", s.RecordFormat), field("LRECL", s.LRECL()), field("REC-TOTAL", s.Records))
		return err
	}
	if level == withAll {
		s.section("ASSOCIATIONS")
		for _, other := range c.associations(s.Entry, name) {
			s.row((c.typeOf(other).label + "---------")[:9] + other)
		}
	}
	if name == s.Name {
		if level == withAll {
			s.entryAttributes()
		}
		return nil
	}
	if level < withVolume {
		return nil
	}
	s.Description, err = c.catalog.Describe(c.e, name)
	if err != nil {
		return err
	}
	if name == s.DataName {
		s.data(level)
	} else {
		s.index(level)
	}
	return nil
}

func (s entryListing) entryAttributes() {
	switch s.Kind {
	case catalog.Path:
		s.section("ATTRIBUTES")
		s.row(choose(s.NoUpdate, "NOUPDATE", "UPDATE"))
	case catalog.AlternateIndex:
		s.section("ATTRIBUTES")
		s.row(choose(s.Upgrade, "UPGRADE", "NOUPGRADE"))
	}
}

func (s entryListing) data(level detail) {
	areas, extents, _ := s.Allocation(s.Areas)
	allocated := areas * s.AreaBytes()
	if level == withAll {
		s.dataAttributes()
		// Only control intervals that are wholly empty count as free (VS-159).
		s.statistics(s.Statistics, s.Retrieved, extents, allocated-s.Intervals*uint64(s.CISize))
	}
	if level >= withAllocation {
		unit := 1
		if s.Space.Cylinders {
			unit = ci.TracksPerCylinder
		}
		s.allocation(choose(s.Space.Cylinders, "CYLINDER", "TRACK"), s.Space.Primary/unit, s.Space.Secondary/unit, allocated, s.highUsed())
	}
	s.volume(s.CISize, s.Space.AreaTracks)
}

// highUsed returns HI-U-RBA, which under an index moves by whole control areas.
func (s entryListing) highUsed() uint64 {
	if s.Kind == catalog.ESDS {
		return s.End * uint64(s.CISize)
	}
	return s.Areas * s.AreaBytes()
}

func (s entryListing) dataAttributes() {
	offset, _ := s.StoredKey()
	s.section("ATTRIBUTES")
	s.row(field("KEYLEN", s.KeyLen), field("AVGLRECL", s.AverageLen), field("BUFSPACE", s.BufferSpace), field("CISIZE", s.CISize))
	s.row(field("RKP", offset), field("MAXLRECL", s.MaxLen), field("EXCPEXIT", "(NULL)"), field("CI/CA", s.Space.PerArea))
	organization, more := "INDEXED", []string{choose(s.Spanned, "SPANNED", "NONSPANNED")}
	switch s.Kind {
	case catalog.AlternateIndex:
		s.row(field("AXRKP", s.KeyOffset))
		more = append(more, choose(s.Unique, "UNIQKEY", "NONUNIQKEY"))
	case catalog.ESDS:
		organization = "NONINDEXED"
	case catalog.RRDS:
		s.row(field("RECORDS/CI", ci.Slots(s.MaxLen, s.CISize)))
		fallthrough
	case catalog.VariableRRDS:
		organization = "NUMBERED"
	}
	if s.Extended {
		more = append(more, "EXTENDED", "EXT-ADDR")
	}
	s.row(s.shareOptions(), choose(s.Speed, "SPEED", "RECOVERY"), choose(s.Erase, "ERASE", "NOERASE"), organization, choose(s.Reuse, "REUSE", "NOREUSE"))
	s.row(more...)
}

func (s entryListing) shareOptions() string {
	return fmt.Sprintf("SHROPTNS(%d,%d)", s.Share, s.ShareSystems)
}

func (s entryListing) statistics(counts access.Statistics, retrieved, extents, free uint64) {
	s.section("STATISTICS")
	s.row(field("REC-TOTAL", counts.Records), field("SPLITS-CI", counts.CISplits), field("EXTENTS", extents))
	s.row(field("REC-DELETED", counts.Deleted), field("SPLITS-CA", counts.CASplits))
	s.row(field("REC-INSERTED", counts.Inserted), field("FREESPACE-%CI", s.FreeCI))
	s.row(field("REC-UPDATED", counts.Updated), field("FREESPACE-%CA", s.FreeCA))
	s.row(field("REC-RETRIEVED", retrieved), field("FREESPC", free))
}

func (s entryListing) allocation(unit string, primary, secondary int, allocated, used uint64) {
	s.section("ALLOCATION")
	s.row(field("SPACE-TYPE", unit), field("HI-A-RBA", allocated))
	s.row(field("SPACE-PRI", primary), field("HI-U-RBA", used))
	s.row(field("SPACE-SEC", secondary))
}

func (s entryListing) volume(size, areaTracks int) {
	track := ci.TrackFor(size)
	s.section("VOLUME")
	s.row(field("VOLSER", volumeOf(s.Entry)), field("PHYREC-SIZE", track.BlockSize))
	s.row(field("DEVTYPE", "X'3010200F'"), field("PHYRECS/TRK", track.Blocks), field("TRACKS/CA", areaTracks))
}

// index describes the index component, which grows a track at a time.
func (s entryListing) index(level detail) {
	size, records := uint64(s.IndexCISize), uint64(s.IndexRecords)
	perTrack := uint64(ci.TrackFor(s.IndexCISize).Intervals(1))
	tracks := max((records+perTrack-1)/perTrack, 1)
	allocated := tracks * perTrack * size
	if level == withAll {
		offset, keyLen := s.StoredKey()
		s.section("ATTRIBUTES")
		s.row(field("KEYLEN", keyLen), field("AVGLRECL", 0), field("BUFSPACE", 0), field("CISIZE", size))
		s.row(field("RKP", offset), field("MAXLRECL", size-ci.Overhead), field("EXCPEXIT", "(NULL)"), field("CI/CA", perTrack))
		s.row(s.shareOptions())
		blank := entryListing{Entry: new(catalog.Entry), printLine: s.printLine} // an index has no FREESPACE
		blank.statistics(access.Statistics{Records: records}, 0, tracks, allocated-records*size)
		s.row("INDEX:", field("LEVELS", s.Levels), field("HI-LEVEL-RBA", uint64(s.Root)*size))
	}
	if level >= withAllocation {
		s.allocation("TRACK", 1, 1, allocated, records*size)
	}
	s.volume(s.IndexCISize, 1)
}
