package tpfdf

import (
	"cmp"
	"slices"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/internal/text"
	"github.com/tpfsim/tpfsim/tpfdf/internal/algorithm"
)

// resolveBlocks checks or defaults the sizes of the blocks, and their record type and pools.
func (c *Catalog) resolveBlocks(d *definition) (err error) {
	if d.Type != "" {
		d.fixed = c.layout.Type(d.Type)
		switch {
		case d.Kind != realFile:
			return d.keyError("type", "%s is a %s file, so its blocks come from pool", d.Name, d.Kind)
		case d.fixed == nil:
			return d.keyError("type", "%s is not declared in fixed%s", d.Type, text.DidYouMean(d.Type, c.layout.TypeNames()))
		case d.Size != 0 && d.Size != d.fixed.Size:
			return d.keyError("size", "it is %d, but the records of %s have %d bytes", d.Size, d.Type, d.fixed.Size)
		case d.fixed.Base.Wide() && !d.Wide:
			return d.keyError("type", "%s has 8-byte addresses, so the file needs wide = true", d.Type)
		}
		d.Size = d.fixed.Size
	}
	if d.Pool != 0 {
		d.Size = cmp.Or(d.Size, d.Pool.Size())
	}
	if d.OverflowPool != 0 {
		d.OverflowSize = cmp.Or(d.OverflowSize, d.OverflowPool.Size())
	}
	d.Size = cmp.Or(d.Size, dasd.L2)
	d.OverflowSize = cmp.Or(d.OverflowSize, d.Size)
	if d.OverflowSize == d.Size {
		d.OverflowPool = cmp.Or(d.OverflowPool, d.Pool)
	}
	d.Pool, err = c.choosePool(d, "", d.Pool, d.Size)
	if err != nil {
		return err
	}
	d.OverflowPool, err = c.choosePool(d, "overflow_", d.OverflowPool, d.OverflowSize)
	return err
}

func (c *Catalog) choosePool(d *definition, keyPrefix string, pool dasd.Pool, size dasd.Size) (dasd.Pool, error) {
	suits := func(p dasd.Pool) bool {
		return slices.Contains(dasd.Pools(), p) && p.Size() == size && (d.Wide || !p.Wide())
	}
	// The default is the pool of the file ID. If the RIAT has none, it will be
	// given the overflow pool; see [Catalog.RIAT].
	fallback := d.OverflowPool
	if riat := c.layout.Attributes(d.id); riat != nil {
		fallback = cmp.Or(riat.Pools[0], fallback)
	}
	switch {
	case !size.IsRecord():
		return 0, d.keyError(keyPrefix+"size", "it is %d, but a block is 381, 1055 or 4095 bytes", size)
	case suits(pool):
		return pool, nil
	case pool != 0:
		return 0, d.keyError(keyPrefix+"pool", "%v does not suit blocks of %d bytes with %d-byte addresses", pool, size, d.header().AddressLen())
	case suits(fallback):
		return fallback, nil
	}
	pools := dasd.Pools()
	return pools[slices.IndexFunc(pools, func(p dasd.Pool) bool { return suits(p) && p.LongTerm() == (d.Kind == realFile) })], nil
}

func (d *definition) header() dasd.Header {
	if d.Wide {
		return dasd.Header8
	}
	return dasd.Header4
}

// resolveSubfiles checks or defaults the algorithm, and the ordinals that the file has.
func (c *Catalog) resolveSubfiles(d *definition) (err error) {
	d.algorithm, err = algorithm.Parse(d.Algorithm)
	if err != nil {
		return d.keyError("algorithm", "%v", err)
	}
	if d.algorithm == algorithm.None && len(d.Paths) > 0 {
		d.algorithm = algorithm.Indexed
	}
	d.Algorithm = d.algorithm.String()
	switch {
	case d.UserAlgorithm != nil && (d.algorithm != algorithm.None || d.fixed == nil):
		return d.keyError("algorithm", "a user algorithm needs a fixed type, and no other algorithm")
	case (d.algorithm == algorithm.Indexed) != (len(d.Paths) > 0):
		return d.keyError("algorithm", "%v and paths go together", algorithm.Indexed)
	case d.Partitions < 0 || d.Interleaves < 0 || d.Partitions > 0 && d.Interleaves > 0:
		return d.keyError("partitions", "give a number of partitions or of interleaves, above 0")
	case d.fixed != nil:
		return d.divideOrdinals()
	case d.algorithm != algorithm.None && d.algorithm != algorithm.Indexed && d.Kind == realFile:
		return d.keyError("algorithm", "%v gives ordinals, so the file needs a fixed record type", d.algorithm)
	case d.Partitions+d.Interleaves > 0 || d.BaseOrdinal > 0 || d.EndOrdinal != nil:
		return d.keyError("type", "only a file with a fixed record type has ordinals, partitions or interleaves")
	}
	return nil
}

func (d *definition) divideOrdinals() error {
	if d.BaseOrdinal >= d.fixed.Count {
		return d.keyError("base_ordinal", "%s has only %s", d.Type, text.Count(d.fixed.Count, "ordinal"))
	}
	available := d.fixed.Count - d.BaseOrdinal
	d.parts = uint64(max(1, d.Partitions, d.Interleaves))
	d.subfiles = available / d.parts
	switch end := d.EndOrdinal; {
	case end == nil && d.algorithm == algorithm.Single:
		d.subfiles = min(d.subfiles, 1)
	case end == nil:
	case d.Interleaves > 0 && *end < available && (*end+1)%d.parts == 0: // DF-34
		d.subfiles = (*end + 1) / d.parts
	case d.Interleaves == 0 && *end < d.subfiles:
		d.subfiles = *end + 1
	default:
		return d.keyError("end_ordinal", "%d does not divide the %s that %s has from the base on into %s",
			*end, text.Count(available, "ordinal"), d.Type, text.Count(d.parts, "equal part"))
	}
	if d.subfiles == 0 {
		return d.keyError("type", "%s has fewer ordinals than the file has partitions or interleaves", d.Type)
	}
	return nil
}
