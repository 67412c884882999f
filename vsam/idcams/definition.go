package idcams

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
	"github.com/tpfsim/tpfsim/vsam/idcams/internal/host"
	"github.com/tpfsim/tpfsim/vsam/internal/catalog"
	"github.com/tpfsim/tpfsim/vsam/internal/ci"
)

// componentKeywords go with a cluster, an alternate index or a component (VS-132).
func componentKeywords() []deck.Keyword {
	return slices.Concat(siteKeywords(), []deck.Keyword{
		single("NAME", ""),
		valued("CYLINDERS CYL CYLS", "space", 1, 2), valued("TRACKS TRK TRKS", "space", 1, 2), valued("RECORDS REC", "space", 1, 2),
		valued("KILOBYTES KB", "space", 1, 2), valued("MEGABYTES MB", "space", 1, 2),
		valued("VOLUMES VOL", "", 1, 59),
		valued("KEYS", "", 2, 2),
		valued("RECORDSIZE RECSZ", "", 2, 2),
		single("CONTROLINTERVALSIZE CISZ CNVSZ CISIZE", ""),
		valued("FREESPACE FSPC", "", 1, 2),
		valued("SHAREOPTIONS SHR SHROPTNS", "", 1, 2),
		single("BUFFERSPACE BUFSP BUFSPC", ""),
		single("DATACLASS DATACLAS", ""), single("STORAGECLASS STORCLAS", ""),
		flag("EXTRALARGEDATASET XXL", ""),
		flag("REUSE RUS", "reuse"), flag("NOREUSE NRUS", "reuse"),
		flag("SPANNED SPND", "spanned"), flag("NONSPANNED NSPND", "spanned"),
		flag("ERASE ERAS", "erase"), flag("NOERASE NERAS", "erase"),
		flag("SPEED", "speed"), flag("RECOVERY RCVY", "speed"),
		flag("UNIQUEKEY UNQK", "unique"), flag("NONUNIQUEKEY NUNQK", "unique"),
	})
}

// siteKeywords say how an installation keeps a data set. All but OWNER are dropped.
func siteKeywords() []deck.Keyword {
	var keywords []deck.Keyword
	for names := range strings.SplitSeq("OWNER,MANAGEMENTCLASS MGMTCLAS,ACCOUNT ACCT,FILE,FOR,TO,LOG,LOGSTREAMID LSID,BWO,EATTR,FRLOG,"+
		"KEYLABEL KEYLBL,EXCEPTIONEXIT EEXT", ",") {
		keywords = append(keywords, single(names, ""))
	}
	for names := range strings.SplitSeq("UNIQUE UNQ,SUBALLOCATION SUBAL,IMBED IMBD,NOIMBED NIMBD,REPLICATE REPL,NOREPLICATE NREPL,"+
		"ORDERED ORD,UNORDERED UNORD,WRITECHECK WCK,NOWRITECHECK NWCK,NORECATALOG NRCTLG,LOGREPLICATE,NOLOGREPLICATE,RLSQUIESCE,RLSENABLE", ",") {
		keywords = append(keywords, flag(names, ""))
	}
	return keywords
}

// A definition turns DEFINE's parameters into an entry. It keeps the first fault.
type definition struct {
	*catalog.Entry
	c           *command
	object      *deck.Arg
	data, index deck.Args
	// args is the object's keywords, and over them those of its DATA (VS-132).
	args deck.Args
	err  error
}

func newDefinition(c *command, args deck.Args) *definition {
	d := &definition{Entry: new(catalog.Entry), c: c, object: args["object"], args: maps.Clone(args["object"].Nested)}
	if data := args["DATA"]; data != nil {
		d.data = data.Nested
		maps.Copy(d.args, d.data)
	}
	if index := args["INDEX"]; index != nil {
		d.index = index.Nested
	}
	return d
}

func (d *definition) fail(err error) { d.err = cmp.Or(d.err, err) }

// name returns the data set name that a required keyword has.
func (d *definition) name(args deck.Args, keyword string) string {
	p, err := d.c.required(args, keyword, keyword+"(name)")
	if err == nil {
		err = checkName(p)
	}
	d.fail(err)
	return p.Text
}

// numbers stores the values of a keyword, as far as there are any.
func (d *definition) numbers(arg *deck.Arg, minValue, maxValue uint64, into ...*int) {
	for i := 0; arg != nil && i < len(arg.List); i++ {
		n, err := arg.List[i].Number(minValue, maxValue)
		d.fail(err)
		*into[i] = int(n)
	}
}

// chose reports whether a keyword is the one given from its group.
func (d *definition) chose(group, keyword string) bool {
	return d.args.Has(group) && d.args[group].Name == keyword
}

func (d *definition) read() {
	d.Name, d.Owner = d.name(d.object.Nested, "NAME"), d.args.Value("OWNER")
	switch d.object.Name {
	case "PATH":
		d.Kind, d.Related, d.NoUpdate = catalog.Path, d.name(d.args, "PATHENTRY"), d.chose("update", "NOUPDATE")
		return
	case "ALTERNATEINDEX": // VS-103, VS-139
		d.Kind, d.Related, d.Spanned = catalog.AlternateIndex, d.name(d.args, "RELATE"), true
		d.Unique, d.Upgrade = d.chose("unique", "UNIQUEKEY"), !d.chose("upgrade", "NOUPGRADE")
	default:
		d.readOrganization()
	}
	d.readAttributes()
	request := d.readSpace()
	d.numbers(d.object.Nested["CONTROLINTERVALSIZE"], 1, ci.MaxSize, &request.CISize)
	if d.err != nil {
		return
	}
	if err := d.Size(request); err != nil {
		d.fail(deck.Conflict(d.object.Line, "%v", err))
	}
	d.DataName = d.componentName(d.data, "DATA")
	if d.Kind.Indexed() {
		d.IndexName = d.componentName(d.index, "INDEX")
	}
}

func (d *definition) readOrganization() {
	d.Kind, d.Spanned = catalog.KSDS, d.chose("spanned", "SPANNED")
	switch given := d.args["organization"]; {
	case given == nil || given.Name == "INDEXED":
	case given.Name == "LINEAR":
		d.fail(given.Invalid("linear data sets are not modelled"))
	case given.Name == "NONINDEXED":
		d.Kind = catalog.ESDS
	case d.args.Has("KEYS"):
		d.fail(deck.Conflict(d.args["KEYS"].Line, "a %s cluster has no KEYS", given.Name))
	default:
		d.Kind = catalog.RRDS
	}
}

// readAttributes starts from the defaults of VS-133.
func (d *definition) readAttributes() {
	d.Share, d.ShareSystems = 1, 3
	if d.Kind.Indexed() {
		d.KeyLen = 64
	}
	d.numbers(d.args["KEYS"], 0, ci.MaxSize, &d.KeyLen, &d.KeyOffset)
	if keys := d.args["KEYS"]; keys != nil && d.Kind == catalog.ESDS { // VS-135
		d.c.listing.explain(d.c.file, keys.Line, "KEYS is ignored, since a NONINDEXED cluster has none")
		d.KeyLen, d.KeyOffset = 0, 0
	}
	d.numbers(d.args["RECORDSIZE"], 1, host.MaxRecordLen, &d.AverageLen, &d.MaxLen)
	d.numbers(d.args["CONTROLINTERVALSIZE"], 1, ci.MaxSize, &d.CISize)
	d.numbers(d.args["FREESPACE"], 0, 100, &d.FreeCI, &d.FreeCA)
	d.numbers(d.args["SHAREOPTIONS"], 1, 4, &d.Share, &d.ShareSystems)
	d.numbers(d.args["BUFFERSPACE"], 0, catalog.MaxQuantity, &d.BufferSpace)
	d.Reuse, d.Erase, d.Speed = d.chose("reuse", "REUSE"), d.chose("erase", "ERASE"), d.chose("speed", "SPEED")
	// On z/OS it is the data class that gives extended addressability (VS-19).
	d.DataClass = d.args.Value("DATACLASS")
	d.Extended = d.args.Has("EXTRALARGEDATASET") || strings.Contains(d.DataClass, "EXT")
	if volumes := d.args["VOLUMES"]; volumes != nil {
		for _, volume := range volumes.List {
			d.Volumes = append(d.Volumes, volume.Text)
		}
	}
	if d.Kind != catalog.ESDS {
		d.numbers(d.index["CONTROLINTERVALSIZE"], 1, ci.MaxSize, &d.IndexCISize)
	}
}

func (d *definition) readSpace() (r catalog.Request) {
	space := d.args["space"]
	if space == nil {
		if !d.args.Has("DATACLASS") && !d.args.Has("STORAGECLASS") {
			d.fail(deck.Missing(d.object.Line, "DEFINE needs space, such as TRACKS(5 5), CYLINDERS(1 1) or RECORDS(1000 1000)"))
		}
		return catalog.Request{Unit: catalog.Cylinders, Primary: 1, Secondary: 1}
	}
	r.Unit = map[string]catalog.Unit{"TRACKS": catalog.Tracks, "CYLINDERS": catalog.Cylinders, "RECORDS": catalog.Records,
		"KILOBYTES": catalog.Kilobytes, "MEGABYTES": catalog.Megabytes}[space.Name]
	d.numbers(space, 0, catalog.MaxQuantity, &r.Primary, &r.Secondary)
	return r
}

func (d *definition) componentName(args deck.Args, suffix string) string {
	if args.Has("NAME") {
		return d.name(args, "NAME")
	}
	return catalog.ComponentName(d.Name, suffix, func(name string) bool { return d.c.catalog.Lookup(name) != nil })
}
