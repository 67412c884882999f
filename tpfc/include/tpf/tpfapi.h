/* The system's services: blocks, general data sets, commit scopes, creates, enters, events, resources, dumps and messages. */
#ifndef __TPF_TPFAPI_H
#define __TPF_TPFAPI_H

#include <stdlib.h>
#include <tpf/c_decb.h>
#include <tpf/c_rc0pl.h>
#include <tpf/tpfregs.h>

__TPF_BEGIN

/* Attaches a block of zeros to a level, and gives it. After GETCC_TYPE comes a block type, after GETCC_SIZE a size, and after the
   others a record ID. With GETCC_FILL added, the byte to fill the block with comes last. Assumed: all of it. */
enum t_getfmt {
    GETCC_ATTR0, GETCC_ATTR1, GETCC_ATTR2, GETCC_ATTR3, GETCC_ATTR4, GETCC_ATTR5, GETCC_ATTR6, GETCC_ATTR7, GETCC_ATTR8, GETCC_ATTR9,
    GETCC_PRIME = GETCC_ATTR0, GETCC_OVERFLOW = GETCC_ATTR1,
    GETCC_TYPE = 0x10, GETCC_SIZE = 0x11,
    GETCC_NOFILL = 0, GETCC_FILL = 0x20,
    GETCC_COMMON = 0x40, GETCC_PROTECTED = 0x80 /* accepted, but no other ECB can address the block */
};
void *getcc(enum t_lvl level, int format, ...);

/* Release a level's block; give its size, or 0; exchange two levels. Assumed: all three. */
void relcc(enum t_lvl level);
int levtest(enum t_lvl level);
void flipc(enum t_lvl level1, enum t_lvl level2);

/* Releases the blocks on those of some levels that have one. */
void crusa(int count, ...);

/* Park a level's block and FARW, and bring them back. attac brings back the last that was parked. attac_id, and attac_ext with
   ATTAC_USER_ACPDB, bring back the block whose FARW was what the level's is now. */
void detac(enum t_lvl level);
void detac_ext(enum t_lvl level, int ext);
void detac_id(enum t_lvl level);
void *attac(enum t_lvl level);
void *attac_ext(enum t_lvl level, int ext);
void *attac_id(enum t_lvl level);
#define DETAC_DEFAULT 0
#define DETAC_CHECK 0
#define DETAC_NOCHECK 0x1
#define DETAC_USER_DEFAULT 0
#define DETAC_USER_ACPDB 0x2
#define ATTAC_USER_DEFAULT 0
#define ATTAC_USER_ACPDB 0x2

/* Open or close a general data set, and aim a level at one of its records, whose number is in the level's ce1fx. A name has 16
   characters, padded with blanks. The size is that of the configuration. They give 0, or 4 for an unknown name, or 8 for a record
   number that is out of range. Assumed: the names for rrn_format, and the results other than 0. */
int gdsnc(enum t_lvl level, unsigned char op, enum t_blktype size, int rrn_format, const char *name);
int gdsrc(enum t_lvl level, enum t_blktype size, const char *name);
#define GDSNC_OPEN 1
#define GDSNC_CLOSE 2
#define GDSNC_NOTREL 0
#define GDSNC_REL 1
#define GDSNC_TPF_FMT 0
#define GDSNC_NOT_TPF_FMT 1

/* Commit scopes. tx_open has nothing to do, since restart has opened the resource managers. */
int tx_open(void);
int tx_begin(void);
int tx_commit(void);
int tx_rollback(void);
int tx_suspend_tpf(void);
int tx_resume_tpf(void);
#define TX_OK 0
#define TX_OUTSIDE (-1)
#define TX_PROTOCOL_ERROR (-5)
#define TX_FATAL (-7)

const char *__tpf_program(void (*function)(void), const char *as_written);
#define __TPF_NAME(program) __tpf_program((void (*)(void))(program), __TPF_TEXT(program))

/* Create an ECB, with up to 104 bytes at its ebw000. The macros take the program as a function, which need only be declared, and the
   forms in capitals take its name. creec also passes a level's block, to D0. Assumed: cremc and crexc. */
#define cremc(length, parm, program) __CREMC(length, parm, __TPF_NAME(program))
#define credc(length, parm, program) __CREDC(length, parm, __TPF_NAME(program))
#define crexc(length, parm, program) __CREXC(length, parm, __TPF_NAME(program))
#define creec(length, parm, program, level, priority) __CREEC(length, parm, __TPF_NAME(program), level, priority)
void __CREMC(int length, const void *parm, const char *program);
void __CREDC(int length, const void *parm, const char *program);
void __CREXC(int length, const void *parm, const char *program);
void __CREEC(int length, const void *parm, const char *program, enum t_lvl level, int priority);
#define CREEC_IMMEDIATE 1
#define CREEC_DEFERRED 2

/* Create an ECB after a time, with the 4 bytes at action at its ebw000. */
#define cretc(flags, program, units, action) __CRETC(flags, __TPF_NAME(program), units, action)
#define cretc_level(flags, program, units, action, level) __CRETCL(flags, __TPF_NAME(program), units, action, level)
void __CRETC(int flags, const char *program, int units, const void *action);
void __CRETCL(int flags, const char *program, int units, const void *action, enum t_lvl level);
#define CRETC_SECONDS 0x1
#define CRETC_MINUTES 0x2
#define CRETC_1052 0x4

/* Enter a program by name, and return or not. A program can also be called as a plain function, with any arguments and result. regs
   may be NULL, and reaches a C program as its argument. A program in Go or steps gives 1 if it failed, and otherwise 0. Assumed: all
   of it. */
int entrc(const char *program, struct TPF_regs *regs);
#define entdc(program, regs) __ENTDC(__TPF_NAME(program), regs)
void __ENTDC(const char *program, struct TPF_regs *regs) __attribute__((__noreturn__));

/* Give up control, to the bottom of the deferred list or of the input list. Assumed: dlayc. */
void defrc(void);
void dlayc(void);

/* An event. A list has evnbklc items of evnbkls bytes each. Assumed: the types, and the layout after the count. */
struct ev0bk {
    char evnbkn[8];
    union {
        unsigned short evnbkc1; /* the count */
        unsigned short evnbkm1; /* the mask */
    } evnpstinf;
    unsigned short evnbkm2;     /* the posts' second masks, ORed */
    unsigned char evnbke;       /* the code of an error post */
    unsigned short evnbklc, evnbkls;
    char evnbkli[1024];
};
enum t_evn_typ {
    EVENT_CB_D0, EVENT_CB_D1, EVENT_CB_D2, EVENT_CB_D3, EVENT_CB_D4, EVENT_CB_D5, EVENT_CB_D6, EVENT_CB_D7,
    EVENT_CB_D8, EVENT_CB_D9, EVENT_CB_DA, EVENT_CB_DB, EVENT_CB_DC, EVENT_CB_DD, EVENT_CB_DE, EVENT_CB_DF,
    EVENT_CNT, EVENT_MSK, EVENT_LIST
};
enum t_state { EVNTC_NORM, EVNTC_1052 };

/* Defines an event. With named 'N' it makes up a name, and puts it in evnbkn. It gives 0, or 1 for a name in use. Assumed: the 1. */
int evntc(struct ev0bk *event, enum t_evn_typ type, char named, int timeout, enum t_state state);

/* Wait for an event. They give 0, or 1 for an unknown name, or 2 after an error post or the timeout. */
int evnwc(struct ev0bk *event, enum t_evn_typ type);
int tpf_sawnc(struct ev0bk *event, enum t_evn_typ type);

/* Posts an event. It gives 0, or 1 for an unknown name, or 2 for an item that is not in the list. */
int postc(struct ev0bk *event, enum t_evn_typ type, int error_code);

/* Hold and free a resource with a name of 8 characters. enqc gives 0, or ECB_WAITED if it had to queue, or under ENQ_NOWAIT
   ENQ_IN_USE. Assumed: the results other than ECB_WAITED. */
enum e_wait { ENQ_WAIT, ENQ_NOWAIT };
enum e_qual { QUAL_U, QUAL_S };
int enqc(const char *name, enum e_wait wait, unsigned long timeout, enum e_qual qualifier);
int deqc(const char *name, enum e_qual qualifier);
#define ECB_WAITED 1
#define ENQ_IN_USE 2

/* Hold and free the resource that an address stands for, usually that of a global. Assumed: corhc. */
void corhc(const void *resource);
void coruc(const void *resource);

/* Sets how long the ECB may live. tpfsim ends no ECB for its age, so only the argument is checked. */
void longc(unsigned int minutes);
#define LONGC_CLEAR 0
#define LONGC_INDEF 255

/* Take a system error. The number is 1 to 0xFFFFFF, and the message may be NULL, as may each list. A dump shows as much of an area
   as can be read, up to 32 KB. Assumed: that areas holds pairs of a first and a last address, up to a NULL, and the members of struct
   serrc_list after the first. */
enum t_serrc { SERRC_EXIT, SERRC_RETURN, SERRC_CATA };
struct serrc_list {
    short serrc_len; /* 0 ends the list */
    const char *serrc_name;
    const void *serrc_tag;
    int serrc_indir; /* with SERRC_INDIR, serrc_tag is the address of a 4-byte pointer to the area */
};
#define SERRC_NOINDIR 0
#define SERRC_INDIR 1
void serrc_op(enum t_serrc action, int number, const char *message, void *areas[]);
void serrc_op_slt(enum t_serrc action, int number, const char *message, void *areas[], char prefix);
void serrc_op_ext(enum t_serrc action, int number, const char *message, char prefix, struct serrc_list **list);

/* Takes a snapshot dump of the listed areas. Assumed: the last two members, and the names for regs and ecb, which change nothing. */
struct snapc_list {
    short snapc_len; /* 0 ends the list */
    const char *snapc_name;
    const void *snapc_tag;
    int snapc_indir;
};
void snapc(int action, int code, const char *message, struct snapc_list **list, char prefix, int regs, int ecb, const char *program);
#define SNAPC_EXIT 0
#define SNAPC_RETURN 1
#define SNAPC_NOINDIR 0
#define SNAPC_INDIR 1
#define SNAPC_NOREGS 0
#define SNAPC_REGS 1
#define SNAPC_NOECB 0
#define SNAPC_ECB 1

/* Sends a line, after its header if it has one. tpfsim has one terminal, so whatever the routing and chaining, each line is a reply
   to the message. Assumed: wtopc_text, and all about the header but WTOPC_NO_HEADER. */
enum t_wtopc_chain { WTOPC_NO_CHAIN, WTOPC_CHAIN, WTOPC_CHAIN_END, WTOPC_NO_PAGE, WTOPC_PAGE, WTOPC_PAGE_END };
enum {
    WTOPC_EBROUT = 0x01, WTOPC_RO = 0x02, WTOPC_PRC = 0x04, WTOPC_TAPE = 0x08,
    WTOPC_DASD = 0x10, WTOPC_COMM = 0x20, WTOPC_AUDT = 0x40, WTOPC_UNSOL = 0x80
};
struct wtopc_header {
    const char *wtopc_prefix_pointer; /* 4 characters, or NULL for the program's name */
    short wtopc_number;
    char wtopc_letter;
    char wtopc_time;
};
#define WTOPC_NO_HEADER NULL
#define WTOPC_NO_TIME 0
#define WTOPC_SYS_TIME 1
#define WTOPC_SUBSYS_TIME 1
int wtopc(const char *text, long routing, enum t_wtopc_chain chain, const void *header);
#define wtopc_text(text) wtopc(text, 0, WTOPC_NO_CHAIN, WTOPC_NO_HEADER)
#define wtopc_insert_header(header, prefix, number, letter, time) \
    ((header)->wtopc_prefix_pointer = (prefix), (header)->wtopc_number = (number), \
     (header)->wtopc_letter = (letter), (void)((header)->wtopc_time = (time)))

__TPF_END

#ifdef __cplusplus
extern "C++" {
void *getcc(TPF_DECB *, int, ...) __TPF_AS(getcc);
void relcc(TPF_DECB *) __TPF_AS(relcc);
int levtest(TPF_DECB *) __TPF_AS(levtest);
void detac(TPF_DECB *) __TPF_AS(detac);
void detac_ext(TPF_DECB *, int) __TPF_AS(detac_ext);
void detac_id(TPF_DECB *) __TPF_AS(detac_id);
void *attac(TPF_DECB *) __TPF_AS(attac);
void *attac_ext(TPF_DECB *, int) __TPF_AS(attac_ext);
void *attac_id(TPF_DECB *) __TPF_AS(attac_id);
int gdsnc(TPF_DECB *, unsigned char, enum t_blktype, int, const char *) __TPF_AS(gdsnc);
int gdsrc(TPF_DECB *, enum t_blktype, const char *) __TPF_AS(gdsrc);
void __CREEC(int, const void *, const char *, TPF_DECB *, int) __TPF_AS(__CREEC);
void __CRETCL(int, const char *, int, const void *, TPF_DECB *) __TPF_AS(__CRETCL);
}
#endif

#include <tpf/tpfio.h>

#endif
