#include <tpf/c_globz.h>
#include <tpf/sysapi.h>
#include <tpf/tpfglbl.h>
#include "check.h"

void POST(void) {
    struct ev0bk event = {{0}};
    memcpy(event.evnbkn, &ECB->ebw000, 8);
    CHECK(postc(&event, EVENT_CNT, 0) == 0);
}

/* Waits for two ECBs, by a name that the system makes up. */
void FORK(void) {
    struct ev0bk event = {{0}, {2}};
    CHECK(evntc(&event, EVENT_CNT, 'N', 0, EVNTC_NORM) == 0);
    CHECK(evntc(&event, EVENT_CNT, 'Y', 0, EVNTC_NORM) == 1);
    cremc(8, event.evnbkn, POST);
    credc(8, event.evnbkn, POST);
    CHECK(evnwc(&event, EVENT_CNT) == 0 && event.evnpstinf.evnbkc1 == 0);
    CHECK(evnwc(&event, EVENT_CNT) == 1 && postc(&event, EVENT_CNT, 0) == 1);
}

void MASK(void) {
    struct ev0bk event = {"BITS    ", {3}};
    evntc(&event, EVENT_MSK, 'Y', 0, EVNTC_1052);
    CHECK(tpf_sawnc(&event, EVENT_MSK) == 0 && event.evnbkm2 == 12);
    event.evnpstinf.evnbkm1 = 7;
    evntc(&event, EVENT_MSK, 'Y', 0, EVNTC_1052);
    event.evnpstinf.evnbkm1 = 2;
    postc(&event, EVENT_MSK, 1);
    CHECK(evnwc(&event, EVENT_MSK) == 2 && event.evnpstinf.evnbkm1 == 5);
}

void LIST(void) {
    struct ev0bk event = {"ITEMS", {0}, 0, 0, 2, 2, "AABB"};
    evntc(&event, EVENT_LIST, 'Y', 0, EVNTC_NORM);
    event.evnbklc = 1;
    CHECK(postc(&event, EVENT_LIST, 0) == 0);
    CHECK(postc(&event, EVENT_LIST, 0) == 2);
    CHECK(evnwc(&event, EVENT_LIST) == 0);
}

void PASS(void) {
    struct ev0bk event = {"BLOCK"}, own = {"OWN"};
    WORD(getcc(D3, GETCC_TYPE, L1)) = 5;
    evntc(&own, EVENT_CB_D3, 'Y', 0, EVNTC_NORM);
    postc(&own, EVENT_CB_D3, 0);
    CHECK(ECB->ce1ct3 == 1 && evnwc(&own, EVENT_CB_D4) == 0 && WORD(ECB->ce1cr4) == 5);
    postc(&event, EVENT_CB_D4, 0);
}

void SLOW(void) {
    struct ev0bk event = {"SLOW", {2}};
    evntc(&event, EVENT_CNT, 'Y', 0, EVNTC_NORM);
    postc(&event, EVENT_CNT, 7);
    CHECK(evnwc(&event, EVENT_CNT) == 2 && event.evnbke == 7 && event.evnpstinf.evnbkc1 == 1);
    evntc(&event, EVENT_CNT, 'Y', 2, EVNTC_NORM);
    CHECK(evnwc(&event, EVENT_CNT) == 2);
}

void ENQS(void) {
    CHECK(enqc("SEATS", ENQ_NOWAIT, 0, QUAL_U) == 0);
    CHECK(enqc("SEATS", ENQ_NOWAIT, 0, QUAL_S) == ENQ_IN_USE);
    CHECK(enqc("SEATS   ", ENQ_WAIT, 0, QUAL_S) == ECB_WAITED);
    deqc("SEATS", QUAL_S);
    deqc("SEATS", QUAL_U);
}

void LOCK(void) {
    corhc(glob(_table));
    defrc();
    dlayc();
    coruc(glob(_first));
}

void LONG(void) {
    int i;
    longc(LONGC_INDEF);
    CHECK(tmslc(TMSLC_ENABLE, "UNKNOWN") == -1 && tmslc(TMSLC_ENABLE, "IBMHIPRI") == 0);
    for (i = 0; i < 600; i++)
        levtest(D1);
    tmslc(TMSLC_DISABLE, NULL);
}
