/* A value after a tilde is a double that may differ from glibc's in its last bits. */
#include "oracle.h"

#define ROW(name) {#name, name, name##f, name##l}

static const struct { const char *name; double (*d)(double); float (*f)(float); long double (*l)(long double); }
    exact[] = {ROW(floor), ROW(ceil), ROW(trunc), ROW(round), ROW(rint), ROW(nearbyint), ROW(fabs), ROW(sqrt), ROW(logb)},
    near[] = {ROW(exp), ROW(exp2), ROW(exp10), ROW(expm1), ROW(log), ROW(log2), ROW(log10), ROW(log1p), ROW(cbrt), ROW(sin), ROW(cos),
        ROW(tan), ROW(asin), ROW(acos), ROW(atan), ROW(sinh), ROW(cosh), ROW(tanh), ROW(asinh), ROW(acosh), ROW(atanh), ROW(erf)};

static const struct { const char *name; double (*d)(double, double); float (*f)(float, float); long double (*l)(long double, long double); }
    exact2[] = {ROW(fmod), ROW(remainder), ROW(fmin), ROW(fmax), ROW(fdim), ROW(copysign), ROW(nextafter)},
    near2[] = {ROW(pow), ROW(atan2), ROW(hypot)};

/* The sign of a NaN, and of the zero that fmin gives for 0 and -0, is open. */
static void print(const char *mark, long double x) { isnan(x) ? printf(" nan") : printf(" %s%La", mark, x); }

static double argument(void) { return below(2) ? any_double() : (below(4001) - 2000) / (below(2) ? 100.0 : 2000.0); }

int main(void) {
    printf("%a %a %a %a\n", log10(1000), pow(10, 22), pow(-2, 3), log2(8));
    printf("%f %f %Lf %f\n", copysign(NAN, -1), copysignf(-NAN, 1), copysignl(NAN, -1), fabs(-NAN));
    printf("%Lf %La %La\n", fabsl(sqrtl(-LDBL_MIN)), fmaxl(0, LDBL_MIN), fmodl(-0.0, LDBL_MIN));
    printf("%a\n", fmaf(0x1.001p0f, 0x1.001p0f, 0x1p-80f)); /* a tie, if it is rounded to a double first */
    for (int i = 0; i < COUNT; i++) {
        double x = argument(), y = argument(), whole;
        long double wide = any_long_double(), wide_whole;
        int row, exponent = below(200) - 100;
        if (isnan(x) || isnan(y) || isnan(wide) || (float)y == 0)
            continue;
        printf("%a %a %La", x, y, wide);
        errno = 0;
        switch (below(6)) {
        case 0:
            printf(" %s", exact[row = below(LENGTH(exact))].name);
            print("", exact[row].d(x));
            print("", exact[row].f(x));
            print("", exact[row].l(wide));
            break;
        case 1:
            printf(" %s", exact2[row = below(LENGTH(exact2))].name);
            print("", exact2[row].d(x, y));
            print("", exact2[row].f(x, y));
            print("", exact2[row].l(wide, y));
            break;
        case 2:
            print("", ldexp(x, exponent));
            print("", ldexpl(wide, exponent));
            print("", modf(x, &whole));
            print("", whole);
            print("", modfl(wide, &wide_whole));
            print("", wide_whole);
            print("", frexpl(wide, &exponent));
            printf(" %d", exponent);
            print("", frexp(x, &exponent));
            print("", fma(x, y, 0.1));
            printf(" %d %d", exponent, ilogb(x));
            printf(" %d %d %d %d", __fpclassify(x), __fpclassifyf(x), __fpclassifyl(wide), __isinf(x));
            printf(" %d %d %d", !__finitel(wide), !__signbitf(x), !__isnan(x - x));
            print("", scalbln(x, exponent * 5L));
            print("", scalblnl(wide, any_integer()));
            print("", nexttoward(x, wide));
            print("", nexttowardf(x, x + 0x1p-100L));
            print("", whole = remquo(x, y, &exponent));
            printf(" %d", isnan(whole) ? 0 : exponent % 8);
            if (fabs(x) < 1e18)
                printf(" %ld %ld %lld", lround(x), lrint(x), llroundl(x));
            break;
        case 3:
            printf(" %s", near2[row = below(LENGTH(near2))].name);
            print("~", whole = near2[row].d(x, y));
            printf(" %d", isfinite(whole) ? 0 : errno);
            break;
        default:
            printf(" %s", near[row = below(LENGTH(near))].name);
            print("~", whole = near[row].d(x));
            printf(" %d", isfinite(whole) ? 0 : errno);
        }
        end_case();
    }
    return 0;
}
