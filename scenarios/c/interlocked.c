#include <stdio.h>
#include <unistd.h>
#include <tpf/tpfeq.h>
#include <tpf/tpfglbl.h>
#include <tpf/c_globz.h>

static void add_one(void) { *(volatile long *)glob(_total) += 1; }

/* Takes a ticket with a compare-and-swap, which it tries again if it fails. */
void NEXT(void) {
    volatile int *ticket = glob(_word);
    int seen;
    do
        seen = *ticket;
    while (!__sync_bool_compare_and_swap(ticket, seen, seen + 1));
}

/* Counts under a spin lock. */
void SPIN(void) {
    int *lock = glob(_word);
    while (!__sync_bool_compare_and_swap(lock, 0, 1))
        continue;
    add_one();
    __sync_lock_release(lock);
}

/* The same, with a lock of one byte that shares its word with the count. */
void BYTE(void) {
    volatile char *word = glob(_word);
    while (__sync_lock_test_and_set(&word[0], 1))
        while (word[0])
            continue;
    word[3] += 1;
    __sync_lock_release(&word[0]);
}

/* The same, sleeping while it waits and while it has the lock. */
void DOZE(void) {
    int *lock = glob(_word);
    while (!__sync_bool_compare_and_swap(lock, 0, 1))
        usleep(100);
    usleep(100);
    add_one();
    __sync_lock_release(lock);
}

/* Never frees the lock. */
void KEEP(void) {
    while (!__sync_bool_compare_and_swap((int *)glob(_word), 0, 1))
        continue;
}

/* A plain store still loses an interlocked update. */
void PLUS(void) { *(volatile int *)glob(_word) += 1; }

/* Leaves the number of the I-stream that came last. */
void LAST(void) { __sync_lock_test_and_set((int *)glob(_word), ecbptr()->ce1isn); }

void SHOW(void) { printf("%d %ld", *(int *)glob(_word), *(long *)glob(_total)); }
