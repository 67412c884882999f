/* Each function of complex.h, in each width, on a grid that has both sides of every branch cut. */
#include "oracle.h"
#include <complex.h>

#define ROW(name) {#name, name, name##f, name##l}

static const struct {
    const char *name;
    double complex (*d)(double complex);
    float complex (*f)(float complex);
    long double complex (*l)(long double complex);
} functions[] = {ROW(conj), ROW(cproj), ROW(csqrt), ROW(cexp), ROW(clog), ROW(csin), ROW(ccos), ROW(ctan), ROW(csinh), ROW(ccosh),
    ROW(ctanh), ROW(casin), ROW(cacos), ROW(catan), ROW(casinh), ROW(cacosh), ROW(catanh)};

static const double parts[] = {-3, -0.75, -0.0, 0, 0.5, 2};

/* A part that is next to nothing has no sign to compare. */
static double plain(double x) { return fabs(x) < 1e-12 ? 0 : x; }

static void print(int digits, double complex z) { printf(" %.*f %.*f", digits, plain(creal(z)), digits, plain(cimag(z))); }

int main(void) {
    for (int i = 0; i < LENGTH(parts) * LENGTH(parts); i++) {
        double complex z = CMPLX(parts[i / LENGTH(parts)], parts[i % LENGTH(parts)]);
        printf("%a %a %.12f %.3f %.12Lf %a %La\n", creal(z), cimag(z), cabs(z), cargf(z), cargl(z), crealf(z), cimagl(z));
        for (int row = 0; row < LENGTH(functions); row++) {
            printf("%s %g %g:", functions[row].name, creal(z), cimag(z));
            print(10, functions[row].d(z));
            print(3, functions[row].f(z));
            print(10, functions[row].l(z));
            puts("");
        }
        if (z != 0)
            print(10, cpow(z, CMPLX(1.25, -0.5)));
        puts("");
    }
    /* These keep the range and precision of a long double. */
    long double complex wide = CMPLXL(0x3.000000000000000000000003p9000L, -0x4.000000000000000000000004p9000L);
    printf("%La %La %La %La %La %.30Lf\n", creall(wide), cimagl(wide), cimagl(conjl(wide)), creall(cprojl(wide)), cabsl(wide), cargl(wide));
    print(1, cproj(CMPLX(-1, -INFINITY)));
    return 0;
}
