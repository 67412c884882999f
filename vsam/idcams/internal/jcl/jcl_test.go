package jcl

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/vsam/idcams/internal/deck"
)

// parse reads a job whose cards are divided by " | ". A card that starts with > is data, and any other gets its //.
func parse(job string) ([]*Job, error) {
	return Parse(deck.Cards(strings.ReplaceAll("//"+strings.ReplaceAll(job, " | ", "\n//"), "//>", "")))
}

// Each step ends with the code that its PARM gives.
func TestStepsThatRun(t *testing.T) {
	const first = "A EXEC PGM=X,PARM=8 | B EXEC PGM=X,PARM=0 | "
	const procedure = "P PROC RC=4 | S EXEC PGM=X,PARM=&RC | T EXEC PGM=X,COND=(4,EQ,S) |  PEND | "
	for job, want := range map[string]string{
		first + "C EXEC PGM=X,COND=(4,LT) | D EXEC PGM=X,COND=(8,LT)":                                   "A B D",
		first + "C EXEC PGM=X,COND=(4,LT,B) | D EXEC PGM=X,COND=((4,LT,B),(8,EQ,A))":                    "A B C",
		first + "C EXEC PGM=X,COND=ONLY | D EXEC PGM=X,COND=((0,EQ,C),EVEN)":                            "A B D",
		"J JOB COND=(4,LT) | " + first + "C EXEC PGM=X,COND=(99,EQ)":                                    "A",
		first + " IF RC = 8 THEN | C EXEC PGM=X,PARM=12 | D EXEC PGM=X |  ELSE | E EXEC PGM=X |  ENDIF": "A B C D",
		first + " IF (B.RC > 0) THEN | C EXEC PGM=X |  ELSE | D EXEC PGM=X |  ENDIF":                    "A B D",
		first + " IF A.RUN OR B.RUN AND ABEND THEN | C EXEC PGM=X |  ENDIF":                             "A B",
		first + " IF ABEND OR NOT (B.RC = 8) THEN | C EXEC PGM=X |  ENDIF":                              "A B C",
		first + "C EXEC PGM=X,COND=ONLY |  IF C.RC = 0 THEN | D EXEC PGM=X |  ENDIF":                    "A B",
		first + " | C EXEC PGM=X":              "A B",
		procedure + "A EXEC P | B EXEC P,RC=0": "A.S B.S B.T",
		procedure + "A EXEC P,PARM.S=0 | B EXEC P,COND.T=(9,EQ) | C EXEC P,COND=(0,EQ,A.S)": "A.S A.T B.S B.T",
	} {
		jobs, err := parse(job)
		if err != nil {
			t.Fatalf("%s: %v", job, err)
		}
		var progress Progress
		var ran []string
		for _, step := range jobs[0].Steps {
			if progress.Runs(step) {
				progress.End(step, map[string]int{"4": 4, "8": 8, "12": 12}[step.Parm])
				ran = append(ran, step.Name)
			}
		}
		if got := strings.Join(ran, " "); got != want {
			t.Errorf("%s:\nran %s, want %s", job, got, want)
		}
	}
}

func show(dd DD) string {
	if dd.Kind != DataSet {
		return fmt.Sprint([...]string{InStream: "cards:", Sysout: "sysout:", Dummy: "dummy:"}[dd.Kind], len(dd.Cards))
	}
	return strings.TrimSpace(fmt.Sprint(dd.DataSet, [...]string{New: ",new", Mod: ",mod"}[dd.Status],
		[...]string{Keep: ",keep", Pass: ",pass", Delete: ",delete"}[dd.Disposition], " ", dd.Unmodelled))
}

// Each case gives what SYSIN stands for in the job's last step, or the error.
func TestDDStatements(t *testing.T) {
	const step = "S EXEC PGM=IDCAMS | "
	const procedure = "P PROC Q=DEF | R EXEC PGM=X | " + step + "SYSIN DD DSN=&Q..A,DISP=(MOD,PASS) |  DD DSN=B |  PEND | "
	for job, want := range map[string]string{
		step + "SYSIN DD DSN=A,  a comment | * another |   DISP=(,CATLG)": "A,new,keep",
		step + "SYSIN DD DSNAME=A |  DD DSN=NULLFILE |  DD SYSOUT=*":      "A dummy:0 sysout:0",
		step + "SYSIN DD DSN=A | SYSIN DD DSN=B |  DD DSN=C":              "A",
		step + "SYSIN DD DSN=A,SPACE=(TRK,(1,1,0))":                       "A,new",
		step + "SYSIN DD DSN=A,SPACE=(TRK,(1,1,5))":                       "A,new a library",
		step + "SYSIN DD DSN=A(+1)":                                       "A(+1) a generation data group",
		step + "SYSIN DD * | > ONE | X DD DUMMY":                          "cards:1",
		step + "SYSIN DD DATA | > ONE | X DD DUMMY | >/*":                 "cards:2",
		step + "SYSIN DD *,DLM=$$ | >/* | X DD DUMMY | > ONE | >$$":       "cards:3",
		step + "> ONE | > TWO":                                            "cards:2",
		step + "SYSIN DD DDNAME=IN |  DD DSN=C | IN DD DSN=A |  DD DSN=B": "A B C",
		"R EXEC PGM=X | OUT DD DSN=A | " + step + "SYSIN DD DSN=*.R.OUT":  "A",
		" SET Q=X | " + step + "SYSIN DD DSN=&&Q.&Q..&SYSUID":             "&&Q.X.TPFSIM",
		procedure + "C EXEC P":                                            "DEF.A,mod,pass B",
		procedure + "C EXEC P,Q=OWN | S.SYSIN DD DISP=(OLD,DELETE)":       "OWN.A,delete B",
		procedure + "C EXEC P | S.SYSIN DD |  DD * | > ONE |  DD DSN=C":   "DEF.A,mod,pass cards:1 C",
		procedure + "C EXEC P | T.SYSIN DD DUMMY":                         "line 8: T.SYSIN overrides nothing: the procedure has no step T",
		step + "SYSIN DD DSN=*.R.OUT":                                     "line 2: DSN=*.R.OUT refers to no earlier DD statement",
		step + " IF RC=0 THEN |  ELSE |  ELSE":                            "line 4: ELSE belongs to no IF",
		step + " IF RC=0 THEN | J JOB":                                    "line 2: this IF has no ENDIF",
		"P PROC | S EXEC P |  PEND | C EXEC P":                            "line 2: procedures nest at most 15 deep",
	} {
		jobs, err := parse(job)
		got := fmt.Sprint(err)
		if err == nil {
			var shown []string
			for _, dd := range jobs[0].Steps[len(jobs[0].Steps)-1].DDs["SYSIN"] {
				shown = append(shown, show(dd))
			}
			got = strings.Join(shown, " ")
		}
		if got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", job, got, want)
		}
	}
}
