#include <tpf/c_devops.h>

TPF_TESTSUITE("the.suite", "1")

TPF_TESTCASE(reports, "says too much") {
    for (int i = 0; i < 1002; i++) TPF_TC_DEBUG("%d\n", i);
    TPF_TC_ERROR("%5000s", "late");
}

TPF_TESTCASE(done, "leaves its case") {
    TPF_TC_NEW_ECB();
    TPF_TC_NEW_ECB();
    TPF_TC_ECB_DONE();
    TPF_TC_INFO("unheard");
}

TPF_TESTCASE(completes, "") {
    TPF_TC_TIMEOUT(90);
    TPF_TC_COMPLETE();
    TPF_TC_ERROR("unreached");
}

TPF_TESTCASE(wrong_handle, "") { TPF_TC_SET_HANDLE(TPF_TC_GET_HANDLE() + 1); }

void HELP(void) {}
void helper(void) {}
