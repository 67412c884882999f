package calls

import (
	"regexp"
	"strings"
	"sync"
)

// A retiredSpelling is one that steps no longer have. A saved failure holds the text of
// its scenario, so replay still reads it. Anywhere else it is an error that gives the new one.
type retiredSpelling struct {
	word  *regexp.Regexp
	after int    // the arguments that come first, which may be any word
	now   string // a template; empty for a word that only stated the default
}

var retiredSpellings = sync.OnceValue(func() map[string][]retiredSpelling {
	byCall := map[string][]retiredSpelling{}
	retire := func(calls string, after int, word, now string) {
		spelling := retiredSpelling{regexp.MustCompile(`^(?i:` + word + `)$`), after, now}
		for _, call := range strings.Fields(calls) {
			byCall[call] = append(byCall[call], spelling)
		}
	}
	const tpfdf = "dfopn dfopt dfcls dfckp dfred dfret dfadd dfmod dfdel dfcpy dfrst dfcre dfidx dfdix dfadr dfsrt dfmrg dfuky dfdsp blocks"
	retire("getfc", 2, `noblock|serrc`, ``)
	retire("getfc", 2, `error`, `noserrc`)
	retire("find_record file_record", 1, `nohold|wait`, ``)
	retire("detac", 1, `check`, ``)
	retire("gdsnc", 2, `open`, ``)
	retire("tmslc", 0, `enable`, ``)
	retire("serrc_op snapc", 1, `exit`, ``)
	retire("serrc_op snapc", 1, `cata`, `catastrophic`)
	retire("creec", 2, `ready|immediate`, ``)
	retire("swisc_create", 1, `ready|immediate`, ``)
	retire("creec swisc_create", 1, `defer`, `deferred`)
	retire("swisc_create swisc_enter", 0, `istream=balance`, ``)
	retire("swisc_create swisc_enter", 0, `istream=main`, `istream=1`)
	retire("evntc", 0, `state=evntc_(.*)`, `state=$1`)
	retire("enqc", 1, `wait`, ``)
	retire("tpf_filkw", 0, `filkw_(restore|no_restore|field)`, `$1`)
	retire("global", 0, `global_(modify|update|lock|unlock)`, `$1`)
	retire("tpf_glmod", 0, `(?:tpf_)?(?:global)?(?:gl)?_?([123])`, `$1`)
	retire("tpf_glmod", 0, `(?:tpf_)?(?:global)?(?:gl)?_?(?:format2_)?(protect|unprotect)`, `format2_$1`)
	retire("tpf_glOpen tpf_glWrite tpf_glClose", 1, `(?:tpf_)?(?:gl)?(rd|rdwr|rdfst|rwtnlk|all|part|upd|noupd)`, `gl$1`)
	retire(tpfdf, 0, `first`, `begin`)
	retire(tpfdf, 0, `nodetac`, `nodet`)
	retire(tpfdf, 0, `notm`, `no_tm`)
	retire(tpfdf, 0, `nocheck`, `nochk`)
	retire(tpfdf, 0, `prefetch_prime`, `prefetch`)
	retire(tpfdf, 0, `emptycheck|noemptycheck`, ``)
	retire(tpfdf, 0, `(faddr|toa)8=(.*)`, `$1=$2`)
	retire("dfret", 1, `0`, ``)
	retire("flocate", 1, `_+((?:key|rba)_\w+)`, `$1`)
	retire("fread", 0, `(?:length|size)=(.*)`, `$1`)
	retire("fseek", 2, `_*(?:seek_)?(set|cur|end)`, `$1`)
	retire("fldata", 1, `_*(?:vsam)?(type|keylen|rkp)`, `vsam$1`)
	retire("fldata", 1, `_*(?:vsam)?(maxreclen|openmode|dsname)`, `$1`)
	retire("amrc", 0, `_+(x?rba|rc|fdbk|code|errno2?|last_op)`, `$1`)
	retire("amrc", 0, `_*feedback`, `fdbk`)
	return byCall
})

// respell returns the present spelling of a call's argument, which comes after some others.
func respell(call string, after int, word string) (now string, retired bool) {
	for _, old := range retiredSpellings()[strings.TrimSuffix(call, "_unlocked")] {
		if after >= old.after && old.word.MatchString(word) {
			now = old.word.ReplaceAllString(word, old.now)
			return now, !strings.EqualFold(now, word)
		}
	}
	return word, false
}
