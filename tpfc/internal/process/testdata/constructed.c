#include <stdio.h>

__attribute__((constructor)) static void start(void) { printf("%d %g, then ", 1, 1.5); }

void CTOR(int whole, double real) { printf("%d %g", whole, real); }
