/* The programs of tpfdf_misuse.tpf. Those that return leave SW00RTN of each call that they note in EBW000 on. */
#include <cdf.h>
#include <string.h>
#include <tpf/tpfeq.h>

#define NAB 16 /* its displacement in a block */

/* Three fill a block. */
struct car {
    short size;
    unsigned char key;
    char name[99];
};

static int notes;

static void note(dft_fil *file) { (&ecbptr()->ebw000)[notes++] = file->sw00rtn; }

static dft_fil *open_cars(dft_opt options) { return dfopn_acc("CR00SR  ", "CA", DFOPN_ALG, DFOPN_HOLD | options, "F"); }

static struct car ford = {sizeof ford, 0x80, "FORD"};

/* Changes the first LREC, and then strays into the NAB. */
static unsigned char *damage(dft_fil *cars) {
    unsigned char *header = dfred(cars, DFRED_HEADER);
    strcpy(((struct car *)dfred(cars, DFRED_BEGIN))->name, "FORD");
    dfmod(cars);
    header[NAB] ^= 0x70;
    return header;
}

void CKPT(void) {
    dft_fil *cars = open_cars(0);
    damage(cars);
    dfckp(cars, 0);
    note(cars);
    dfcls(cars, DFCLS_ABORT);
}

/* The add splits the damaged block, and takes another from pool. */
void SHUT(void) {
    dft_fil *cars = open_cars(DFOPN_DETAC);
    damage(cars);
    dfadd(cars, DFADD_NEWLREC, DFADD_AFTER, &ford);
    note(cars);
    dfcls(cars, 0);
    note(cars);
}

/* Outside detac mode, a block is filed when a read moves off it. */
void MOVE(void) {
    dft_fil *cars = open_cars(0);
    damage(cars);
    dfred(cars, DFRED_LAST);
    note(cars);
    dfcls(cars, 0);
    note(cars);
}

void SIZE(void) {
    dft_fil *cars = open_cars(0);
    struct car *car = dfred(cars, 0);
    dfmod(cars);
    car->size = 0;
    dfcls(cars, 0);
    note(cars);
}

/* A copy is no use unless it is filed. */
void COPY(void) {
    dft_fil *cars = open_cars(0);
    ((struct car *)dfred(cars, 0))->size = 0;
    dfcpy(cars, 0);
}

void MEND(void) {
    dft_fil *cars = open_cars(0);
    unsigned char *header = damage(cars);
    dfckp(cars, 0);
    note(cars);
    header[NAB] ^= 0x70;
    dfcls(cars, 0);
    note(cars);
}

void ADDA(void) { dfadd(open_cars(0), DFADD_NEWLREC, DFADD_AFTER, &ford); }
void REPL(void) { dfrep(open_cars(0), &ford); }
void KEEP(void) { dfret(open_cars(0), DFRET_CURRENT); }
void SOON(void) { dfred(open_cars(DFOPN_PREFETCH_PRIME), 0); }
