#include <stdio.h>
#include <stdlib.h>

/* The largest size that malloc can give now. */
static long room(void) {
    long fits = 0;
    for (long step = 1 << 16; step > 0; step /= 2) {
        void *p = malloc(fits + step);
        fits += p ? step : 0;
        free(p);
    }
    return fits;
}

/* Whether each request fails or not, the room left is what a plain sum says. */
void HEAP(void) {
    enum { slots = 4, overhead = 32 };
    void *held[slots] = {0};
    long cost[slots] = {0}, left = room(), refused = 0, moved = 0;
    for (int i = 0; i < 100; i++) {
        int slot = rand() % slots;
        long size = 1 + rand() % 40000;
        if (rand() % 4 == 0) {
            if (i % 2 || !held[slot]) free(held[slot]);
            else if (realloc(held[slot], 0)) abort();
            left += cost[slot], held[slot] = 0, cost[slot] = 0;
        } else {
            void *p = realloc(held[slot], size);
            if ((p != 0) != (size <= left + cost[slot])) printf("request %d: %ld bytes gave %p, with %ld left\n", i, size, p, left);
            refused += !p && held[slot], moved += p && held[slot];
            if (p) left += cost[slot] - size - overhead, held[slot] = p, cost[slot] = size + overhead;
        }
        if (left > 0 && room() != left) printf("request %d: %ld left, want %ld\n", i, room(), left);
    }
    printf("refused %d, moved %d", refused > 0, moved > 0);
}

static int runs;
static void first(void) { printf(" first"); }
static void late(void) { printf(" late"); }
static void second(void) { printf(" second"), atexit(late); }

/* A later ECB gets the process of an earlier one, and must find it as new. */
void EXIT(void) {
    printf("run %d:", ++runs);
    atexit(first);
    atexit(second);
}

/* More integers and more doubles than there are registers for, mixed. */
void ARGS(void) {
    printf("%d %g %d %g %d %g %d %g %d %g %d %g", -1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, -5, 5.5, 6, 6.5);
}

/* The first call into another object runs its constructors, and must not lose its arguments to them. */
void CTOR(int whole, double real);
void CALL(void) { CTOR(7, 7.5); }
