package idcams_test

import "testing"

// rota gives a site with a loaded cluster that has a path, and another cluster.
func rota(t *testing.T) *site {
	s := newSite(t)
	s.load("MY.ROTA", lettered, "MOxy")
	s.load("OTHER", lettered+" REUSE", "TUxy")
	s.run(0, " DEFINE PATH(NAME(MY.PATH) PATHENTRY(MY.ROTA))")
	return s
}

const dropRota = "\n//DROP EXEC PGM=IDCAMS\n DELETE MY.ROTA\n SET MAXCC=0\n//AFTER EXEC PGM=IEFBR14"

// VS-172.
func TestNoDeleteAfterASkippedBackup(t *testing.T) {
	for name, backup := range map[string]string{
		"a procedure":           "//SAVE EXEC REPROC",
		"an INCLUDE":            "//SAVE INCLUDE MEMBER=BACKUP",
		"a DD statement":        "//SAVE EXEC PGM=SORT\n//SORTIN DD DSN=MY.ROTA,DISP=SHR",
		"a path":                "//SAVE EXEC PGM=UNLOAD\n//IN DD DSN=MY.PATH,DISP=SHR",
		"a component":           "//SAVE EXEC PGM=UNLOAD\n//IN DD DSN=MY.ROTA.DATA,DISP=SHR",
		"a PARM":                "//SAVE EXEC PGM=UNLOAD,PARM='MY.ROTA'",
		"a filter":              "//SAVE EXEC PGM=ADRDSSU\n DUMP DATASET(INCLUDE(MY.**)) OUTDD(TAPE)",
		"commands in a library": "//SAVE EXEC PGM=IKJEFT01\n//SYSTSIN DD DSN=LIB(SAVE),DISP=SHR",
		"a step of a procedure": "//P PROC\n//S EXEC PGM=SORT\n//IN DD DSN=&N\n// PEND\n//SAVE EXEC P,N=MY.ROTA",
		"an earlier job":        "//SAVE EXEC REPROC\n//NEXT JOB",
		"a copy that is sorted": "//COPY EXEC PGM=IDCAMS\n//T DD DSN=&&T,DISP=(,PASS)\n REPRO IDS(MY.ROTA) OFILE(T)\n//SAVE EXEC PGM=SORT\n//SORTIN DD DSN=&&T",
		"an edited copy":        "//SAVE EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=MY.ROTA\n GENERATE MAXFLDS=1",
		"EXPORT":                "//SAVE EXEC PGM=IDCAMS\n EXPORT MY.ROTA OUTFILE(TAPE)\n SET MAXCC=0",
		"a generation":          "//SAVE EXEC PGM=IDCAMS\n//I DD DSN=MY.ROTA\n//O DD DSN=G(+1),DISP=(,CATLG)\n REPRO IFILE(I) OFILE(O)",
		"a missing output":      "//SAVE EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(ON.TAPE)",
		"a keyword we lack":     "//SAVE EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER) ENCIPHER(PRIVATEKEY)",
		"a copy that fails":     "//SAVE EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=MY.ROTA\n//SYSUT2 DD DSN=ON.TAPE,DISP=OLD",
		"an unread SYSIN":       "//SAVE EXEC PGM=IDCAMS\n//SYSIN DD DSN=LIB(SAVE)",
	} {
		t.Run(name, func(t *testing.T) {
			s := rota(t)
			s.run(16, backup+dropRota, "STOPPED: MY.ROTA IS NOT DELETED", "--skip SAVE", "AFTER     PGM=IEFBR14    not run")
			s.holds("MY.ROTA", "", "MOxy")
			s.Skip = []string{"save"}
			s.run(0, backup+dropRota, "skipped: as asked")
			s.Skip = nil
			s.catalog("OTHER")
		})
	}
}

// VS-172.
func TestEveryWayToLoseRecordsIsStopped(t *testing.T) {
	for _, step := range []string{
		"// EXEC PGM=IDCAMS\n DELETE (EMPTY MY.*)",
		"// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER) REUSE",
		"// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER.DATA) REUSE",
		"// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(FLAT)",
		"// EXEC PGM=IDCAMS\n REPRO IDS(MY.ROTA) ODS(OTHER) REPLACE",
		"// EXEC PGM=IEFBR14\n//X DD DSN=MY.ROTA,DISP=(MOD,DELETE)",
	} {
		s := rota(t)
		s.define("EMPTY", lettered)
		s.run(0, "// EXEC PGM=IDCAMS\n//O DD DSN=FLAT,DISP=(,CATLG)\n REPRO IDS(OTHER) OFILE(O)")
		s.run(16, "//A EXEC ONE\n//B EXEC TWO\n"+step, "STOPPED", "step A might have saved its records, but PROC=ONE is not run", "--skip A --skip B")
		s.catalog("EMPTY", "FLAT", "MY.PATH", "MY.ROTA", "OTHER")
		s.holds("OTHER", "", "TUxy")
		s.holds("FLAT", "", "TUxy")
	}
	rota(t).run(16, " EXPORT MY.ROTA OUTFILE(T)\n DELETE MY.ROTA", "take that command out")
}

// VS-172.
func TestASkippedStepThatReadsNothingStopsNothing(t *testing.T) {
	for _, before := range []string{
		"//CLOSE EXEC PGM=SDSF\n//ISFIN DD *\n /F CICS,'CEMT SET DSN(MY.ROTA) QUI'",
		"//CLOSE EXEC PGM=IKJEFT01\n//SYSTSIN DD *\n F CICS,CEMT SET FILE(MY.ROTA) CLO",
		"//SORT EXEC PGM=SORT\n//SORTIN DD DSN=OTHER\n ** MY.ROTA.OLD * ",
		"//OK EXEC PGM=IEFBR14\n//SAVE EXEC REPROC,COND=(0,EQ)",
	} {
		s := rota(t)
		s.run(0, before+dropRota)
		s.catalog("OTHER")
	}
	// What had no records at the time cannot have been read.
	s := newSite(t)
	s.define("E", lettered)
	s.run(0, "// EXEC REPROC\n// EXEC PGM=IDCAMS\n//IN DD *\nA1\n//SYSIN DD *\n REPRO IFILE(IN) ODS(E)\n DELETE E")
	s.catalog()
}

func TestSkipNamesAStep(t *testing.T) {
	s := rota(t)
	s.Skip = []string{"DORP"}
	s.run(12, dropRota, "there is no step DORP to skip; did you mean DROP?")
	s.run(16, " DELETE MY.ROTA")
	s.Skip = []string{"DROP", "line 1"}
	s.run(0, "// EXEC PGM=IDCAMS\n DELETE OTHER"+dropRota)
	s.Skip = nil
	s.catalog("MY.PATH", "MY.ROTA", "OTHER")
}
