package idcams_test

import (
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/vsam/idcams"
)

const (
	// unload copies MY.ROTA to &&T, and leaves its step open for more commands.
	unload   = "//UNLOAD EXEC PGM=IDCAMS\n//T DD DSN=&&T,DISP=(,PASS)\n//SYSIN DD *\n REPRO IDS(MY.ROTA) OFILE(T)\n"
	redefine = " DELETE MY.ROTA\n DEFINE CLUSTER(NAME(MY.ROTA) TRACKS(1 1) " + lettered + ")\n"
	refill   = " REPRO IDS(OTHER) ODS(MY.ROTA)\n"
	sortBack = "//BACK EXEC PGM=SORT\n//SORTIN DD DSN=&&T,DISP=(OLD,DELETE)\n//SORTOUT DD DSN=MY.ROTA,DISP=SHR\n"
	reload   = "//RELOAD EXEC PGM=IDCAMS\n//T DD DSN=&&T,DISP=(OLD,DELETE)\n//SYSIN DD *\n REPRO IFILE(T) ODS(MY.ROTA)\n"
)

var keptFile = regexp.MustCompile(`the file (.*), of the format bdw`)

// throughWork gives a job with the data set WORK, and another DISP, in the place of &&T.
func throughWork(disposition, job string) string {
	return strings.ReplaceAll(strings.Replace(job, "(,PASS)", disposition, 1), "&&T", "WORK")
}

// VS-174.
func TestNoDeleteBeforeASkippedReload(t *testing.T) {
	const start = unload + redefine
	for name, job := range map[string]string{
		"SORT":                  start + sortBack,
		"a procedure":           start + "//BACK EXEC RESTORE",
		"an INCLUDE":            start + "//BACK INCLUDE MEMBER=RESTORE",
		"commands in a library": start + "//BACK EXEC PGM=IDCAMS\n//SYSIN DD DSN=LIB(RELOAD)",
		"a CLIST":               start + "//BACK EXEC PGM=IKJEFT01\n//SYSTSIN DD *\n %RELOAD",
		"an edited copy":        start + "//BACK EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=&&T\n GENERATE MAXFLDS=1",
		"IMPORT":                start + "//BACK EXEC PGM=IDCAMS\n//I DD DSN=&&T\n IF MAXCC = 0 THEN IMPORT IFILE(I) ODS(MY.ROTA)",
		"a generation":          unload + " DELETE MY.ROTA\n//BACK EXEC PGM=IDCAMS\n//I DD DSN=&&T\n//O DD DSN=G(+1),DISP=(,CATLG)\n REPRO IFILE(I) OFILE(O)",
		"under another name":    unload + " DELETE MY.ROTA\n" + strings.Replace(sortBack, "MY.ROTA", "MY.NEW", 1),
		"SORT and then REPRO":   start + "//BACK EXEC PGM=SORT\n//SORTIN DD DSN=&&T\n//SORTOUT DD DSN=&&S\n//C EXEC PGM=IEFBR14",
		"a later copy":          unload + " DELETE MY.ROTA\n//C EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=&&T\n//SYSUT2 DD DSN=&&U,DISP=(,PASS)\n//BACK EXEC PGM=LOAD\n//IN DD DSN=&&U",
		"after a part is back":  start + " REPRO IFILE(T) ODS(MY.ROTA) COUNT(1)\n" + sortBack,
		"after other records":   start + " REPRO IDS(OTHER) ODS(MY.ROTA)\n" + sortBack,
		"a passed copy":         throughWork("(,PASS)", start+sortBack),
		"a cataloged copy":      throughWork("(,CATLG)", start+sortBack),
		"a later job":           throughWork("(,CATLG)", start+"//NEXT JOB\n//BACK EXEC RESTORE"),
		"a renamed cluster":     "// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER) REUSE\n DELETE MY.ROTA\n//BACK EXEC PGM=IDCAMS\n ALTER OTHER NEWNAME(MY.ROTA)",
		"unloaded by its path":  strings.Replace(start, "IDS(MY.ROTA)", "IDS(MY.PATH)", 1) + sortBack,
		"unloaded by IEBGENER":  "// EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=MY.ROTA,DISP=(OLD,DELETE)\n//SYSUT2 DD DSN=&&T,DISP=(,PASS)\n" + sortBack,
	} {
		t.Run(name, func(t *testing.T) {
			s := rota(t)
			s.run(16, job, "STOPPED: MY.ROTA IS NOT DELETED", "step BACK might bring its records back", "give --skip BACK")
			s.holds("MY.ROTA", "", "MOxy")
			s.catalog("MY.PATH", "MY.ROTA", "OTHER")
			s.Skip = []string{"BACK"}
			s.run(0, job, "skipped: as asked")
		})
	}
	rota(t).run(16, " REPRO IDS(MY.ROTA) ODS(OTHER)\n DELETE MY.ROTA\n ALTER OTHER NEWNAME(MY.ROTA)", "STOPPED", "a later command", "ALTER is not modelled")
}

// VS-174.
func TestEveryWayToLoseUnloadedRecordsIsStopped(t *testing.T) {
	for _, c := range []struct{ victim, step string }{
		{"OTHER", "// EXEC PGM=IDCAMS\n DELETE OTHE*"},
		{"OTHER", "// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER) REUSE"},
		{"OTHER", "// EXEC PGM=IDCAMS\n//I DD *\nTUzz\n//SYSIN DD *\n REPRO IFILE(I) ODS(OTHER) REPLACE"},
		{"OTHER", "// EXEC PGM=IEFBR14\n//X DD DSN=OTHER,DISP=(OLD,DELETE)"},
		{"FLAT", "// EXEC PGM=IEFBR14\n//X DD DSN=FLAT,DISP=(MOD,DELETE)"},
		{"FLAT", "// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(FLAT)"},
		{"FLAT", "// EXEC PGM=IDCAMS\n//O DD DSN=FLAT,DISP=OLD\n LISTCAT OFILE(O)"},
		{"FLAT", "// EXEC PGM=IEBGENER\n//SYSUT1 DD DUMMY\n//SYSUT2 DD DSN=FLAT,DISP=OLD"},
	} {
		s := rota(t)
		s.run(0, "// EXEC PGM=IDCAMS\n//O DD DSN=FLAT,DISP=(,CATLG)\n REPRO IDS(OTHER) OFILE(O)")
		of := strings.NewReplacer("MY.ROTA", c.victim).Replace
		s.run(16, of(unload)+c.step+"\n"+of(sortBack), "STOPPED: "+c.victim, "--skip BACK")
		s.holds(c.victim, "", "TUxy")
	}
}

// VS-174.
func TestAJobThatLosesNothingIsNotStopped(t *testing.T) {
	const use = "//USE EXEC PGM=REPORT\n//IN DD DSN=MY.ROTA,DISP=SHR\n//OPEN EXEC CICSOPEN\n"
	for name, c := range map[string]struct{ job, want string }{
		"a reload that is run":  {unload + redefine + reload + use, "MOxy"},
		"in the same step":      {unload + redefine + " IF MAXCC = 0 THEN REPRO IFILE(T) ODS(MY.ROTA)\n" + sortBack, "MOxy"},
		"from a cataloged copy": {throughWork("(,CATLG)", unload+redefine+reload+use), "MOxy"},
		"a backup":              {throughWork("(,CATLG)", unload+redefine+" REPRO IDS(OTHER) ODS(MY.ROTA)\n"+use), "TUxy"},
		"one of two reloads":    {unload + redefine + " IF MAXCC > 0 THEN REPRO IFILE(T) ODS(OTHER)\n ELSE REPRO IFILE(T) ODS(MY.ROTA)\n", "MOxy"},
		"a back-out step":       {unload + redefine + refill + "// IF (UNLOAD.RC > 0) THEN\n" + reload + "// ENDIF", "TUxy"},
		"a back-out command":    {throughWork("(,CATLG)", unload+redefine+refill+" IF LASTCC > 0 THEN REPRO IDS(WORK) ODS(MY.ROTA) REPLACE\n ELSE DELETE WORK"), "TUxy"},
		"a bypassed print":      {unload + redefine + " REPRO IDS(OTHER) ODS(MY.ROTA)\n// EXEC PGM=IEBGENER,COND=ONLY\n//SYSUT1 DD DSN=&&T\n//SYSUT2 DD SYSOUT=*", "TUxy"},
		"no copy":               {"// EXEC PGM=IDCAMS\n" + redefine + " REPRO IDS(OTHER) ODS(MY.ROTA)\n" + use, "TUxy"},
		"an input that is used": {"// EXEC PGM=IDCAMS\n" + redefine + " REPRO IDS(OTHER) ODS(MY.ROTA)\n DELETE OTHER\n" + use, "TUxy"},
		"a copy that is not":    {unload + redefine + " REPRO IDS(OTHER) ODS(MY.ROTA)\n//S EXEC PGM=SORT\n//SORTIN DD DSN=MY.ROTA", "TUxy"},
	} {
		t.Run(name, func(t *testing.T) {
			s := rota(t)
			s.run(0, c.job)
			s.holds("MY.ROTA", "", c.want)
		})
	}
	s := rota(t)
	s.run(0, strings.ReplaceAll(unload+" REPRO IFILE(T) ODS(MY.ROTA) REUSE\n"+use, "MY.ROTA", "OTHER"))
	s.holds("OTHER", "", "TUxy")
}

// VS-174.
func TestTheLastCopyIsKeptWhenAReloadFails(t *testing.T) {
	const model = unload + " DELETE MY.ROTA\n DEFINE CLUSTER(NAME(MY.ROTA) MODEL(OTHER))\n SET MAXCC = 0\n"
	onlyIfWell := strings.Replace(reload, "IDCAMS", "IDCAMS,COND=(4,LT)", 1)
	for name, c := range map[string]struct{ job, kept string }{
		"a DEFINE that is not modelled": {model + reload, "KEPT.T"},
		"a reload that is bypassed":     {model + strings.Replace(reload, "IDCAMS", "IDCAMS,COND=ONLY", 1), "KEPT.T"},
		"a copy that is used again":     {model + strings.Replace(reload, "DELETE", "PASS", 1) + "// EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=OTHER\n//SYSUT2 DD DSN=&&T", "KEPT.T"},
		"a stop for other records":      {"//SAVE EXEC PGM=SORT\n//SORTIN DD DSN=OTHER\n" + unload + redefine + " DELETE OTHER\n" + reload, "KEPT.T"},
		"a reload only on failure":      {unload + redefine + " IF MAXCC > 0 THEN REPRO IFILE(T) ODS(MY.ROTA)\n" + sortBack, "KEPT.T"},
		"a JCL error":                   {unload + redefine + "// EXEC PGM=IEFBR14\n//X DD DSN=OTHER,DISP=NEW\n" + reload, "KEPT.T"},
		"a passed copy":                 {throughWork("(,PASS)", model+reload), "WORK"},
		"an IF on a skipped step":       {unload + redefine + "//CHK EXEC PGM=MYCHK\n// IF (CHK.RC = 4) THEN\n" + reload + "// ENDIF", "KEPT.T"},
		"a failure before the DELETE":   {unload + " ALTER MY.ROTA NULLIFY(RETENTION)\n" + redefine + onlyIfWell, "KEPT.T"},
		"a code of 8":                   {unload + redefine + " DELETE NONE\n" + onlyIfWell, "KEPT.T"},
		"a record that is refused":      {unload + " DELETE MY.ROTA\n DEFINE CLUSTER(NAME(MY.ROTA) TRACKS(1 1) KEYS(2 0) RECSZ(3 3))\n" + reload, "KEPT.T"},
		"a bypassed command":            {unload + redefine + " IF MAXCC > 0 THEN REPRO IFILE(T) ODS(MY.ROTA)", "KEPT.T"},
		"other records that have gone":  {unload + redefine + refill + redefine + " IF MAXCC > 0 THEN REPRO IFILE(T) ODS(MY.ROTA)", "KEPT.T"},
		"a failure after other records": {unload + redefine + refill + " REPRO IFILE(T) OFILE(NONE)", "KEPT.T"},
		"a bypassed IEBGENER":           {unload + redefine + "// EXEC PGM=IEBGENER,COND=ONLY\n//SYSUT1 DD DSN=&&T\n//SYSUT2 DD DSN=MY.ROTA,DISP=OLD", "KEPT.T"},
		"the rest of a deck":            {unload + redefine + " SET MAXCC = 16\n REPRO IFILE(T) ODS(MY.ROTA)", "KEPT.T"},
		"a misspelled verb":             {unload + redefine + " REPOR IFILE(T) ODS(MY.ROTA)", "KEPT.T"},
		"a misspelled keyword":          {unload + redefine + " REPRO IFLE(T) ODS(MY.ROTA)", "KEPT.T"},
		"a misspelled IF":               {unload + redefine + " IF MAXC = 0 THEN REPRO IFILE(T) ODS(MY.ROTA)", "KEPT.T"},
		"a misspelled input":            {unload + redefine + " REPRO IFILE(TT) ODS(MY.ROTA)", "KEPT.T"},
		"a misspelled output":           {unload + redefine + " REPRO IFILE(T) OFILE(NONE)", "KEPT.T"},
		"a cataloged copy":              {throughWork("(,CATLG)", model+reload), "WORK"},
	} {
		t.Run(name, func(t *testing.T) {
			s := rota(t)
			s.run(16, c.job, c.kept)
			s.holds(c.kept, "", "MOxy")
		})
	}
	s := rota(t)
	s.define("KEPT.T", lettered)
	s.run(16, model+reload, "KEPT: THE LAST COPY OF MY.ROTA", "step RELOAD did not load back", "they are in KEPT.T.N2")
	s.holds("KEPT.T.N2", "", "MOxy")

	// The user may do without the reload.
	s = rota(t)
	s.Skip = []string{"RELOAD"}
	s.run(0, unload+redefine+strings.Replace(reload, "IDCAMS", "IDCAMS,COND=ONLY", 1), "bypassed")
	s.Skip = nil
	s.catalog("MY.ROTA", "OTHER")

	// A failure after the reload keeps nothing.
	s = rota(t)
	s.run(12, unload+redefine+" REPRO IFILE(T) ODS(MY.ROTA)\n PRINT IDS(NONE)")
	s.catalog("MY.ROTA", "OTHER")
}

// VS-174.
func TestALastCopyThatTheCatalogCannotHoldIsKeptInAFile(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	s, long := newSite(t), "MO"+strings.Repeat("x", 40_000)
	s.load("MY.ROTA", "KEYS(2 0) RECSZ(9 50000) SPANNED CISZ(18432)", long)
	listing := s.run(16, unload+" DELETE MY.ROTA\n"+reload, "KEPT: THE LAST COPY")
	path := keptFile.FindStringSubmatch(listing)[1]
	s.DD = append(s.DD, idcams.DD{Name: "KEPT", Path: path, Format: idcams.BDW})
	s.holds("KEPT", "", long)
	s.run(4, " LISTCAT LEVEL(KEPT)")
}

// A failingSystem takes some programs, and then acts as one whose disk is full.
type failingSystem struct {
	*sim.System
	room int
	// stored is the system as its folder would have it.
	stored *sim.Snapshot
}

func (f *failingSystem) Do(program ecb.Program) (err error) {
	f.room--
	if f.room >= -1 { // the last is run, and not stored
		err = f.System.Do(program)
	}
	if f.room < 0 {
		return syscall.ENOSPC
	}
	f.stored, _ = f.Snapshot()
	return err
}

// VS-174.
func TestAFullDiskAtAnyPointOfAReloadLosesNothing(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for room, code := 1, idcams.Severe; code != idcams.Done; room++ {
		full := &failingSystem{System: rota(t).sys, room: room}
		var listing strings.Builder
		code, _ = idcams.Run(full, []byte(unload+redefine+reload), idcams.Options{Listing: &listing})
		after, err := full.stored.Start(sim.Options{})
		must(t, err)
		s, holder := &site{T: t, sys: after}, "MY.ROTA"
		if path := keptFile.FindStringSubmatch(listing.String()); path != nil {
			s.DD, holder = []idcams.DD{{Name: "KEPT", Path: path[1], Format: idcams.BDW}}, "KEPT"
		}
		s.holds(holder, "", "MOxy")
		must(t, after.Close())
	}
}

// VS-172.
func TestAFileThatASkippedStepReadsIsNotReplaced(t *testing.T) {
	s := rota(t)
	path := s.file("MY.FLAT", idcams.Lines, "mine\n")
	s.run(16, "//SAVE EXEC PGM=SORT\n//SORTIN DD DSN=MY.FLAT,DISP=SHR\n// EXEC PGM=IDCAMS\n REPRO IDS(OTHER) ODS(MY.FLAT)", "STOPPED", "--skip SAVE")
	if got := s.contents(path); got != "mine\n" {
		t.Errorf("the file holds %q", got)
	}
}
