/* The bytes after a caret are a long double that may differ from glibc's in its last bits. */
#include "oracle.h"

#define ROW(name) {#name, name##l}

static const struct { const char *name; long double (*f)(long double); } near[] = {
    ROW(exp), ROW(exp2), ROW(exp10), ROW(expm1), ROW(log), ROW(log2), ROW(log10), ROW(log1p), ROW(cbrt), ROW(sin), ROW(cos), ROW(tan),
    ROW(asin), ROW(acos), ROW(atan), ROW(sinh), ROW(cosh), ROW(tanh), ROW(asinh), ROW(acosh), ROW(atanh), ROW(erf), ROW(erfc),
    ROW(tgamma), ROW(lgamma)};

static const struct { const char *name; long double (*f)(long double, long double); } near2[] = {ROW(pow), ROW(atan2), ROW(hypot)};

static void exact(long double x) { isnan(x) ? printf(" nan") : printf(" %La", x); }

static void close_to(long double x) {
    printf(" %d", isfinite(x) ? 0 : errno);
    if (!isnan(x)) {
        printf(" ^");
        print_bytes(&x, sizeof x);
    }
}

static long double argument(void) {
    static const long double divisors[] = {1, 7, 100, 2000};
    return below(2) ? any_long_double() : (below(4001) - 2000) / PICK(divisors);
}

int main(void) {
    printf("%.0Lf %.0Lf %.0Lf %La %lld\n", powl(3, 39), powl(10, 30), tgammal(26), log10l(1e4000L), llroundl(9007199254740993.25L));
    printf("%f %Lf\n", lgamma(-INFINITY), lgammal(-INFINITY));
    static const long double edges[] = {0, -0.0L, 0x1p-16494L, -0x1p-16494L, 0x1p-16382L, 0.5, -2.5, 3, __LDBL_MAX__, INFINITY, -INFINITY};
    for (int i = 0; i < LENGTH(edges) * LENGTH(edges); i++) {
        long double x = edges[i / LENGTH(edges)], y = edges[i % LENGTH(edges)], whole;
        exact(nextafterl(x, y));
        exact(fmodl(x, y));
        exact(remainderl(x, y));
        exact(fdiml(x, y));
        exact(modfl(x, &whole));
        exact(whole);
        puts("");
    }
    for (int i = 0; i < COUNT; i++) {
        long double x = argument(), y = argument(), rest;
        int row;
        if (isnan(x) || isnan(y))
            continue;
        printf("%La %La", x, y);
        errno = 0;
        switch (below(6)) {
        case 0:
            exact(fmal(x, y, argument()));
            exact(nexttowardl(x, y));
            exact(rest = remquol(x, y, &row));
            printf(" %d %d", isnan(rest) ? 0 : row % 8, ilogbl(x));
            if (fabsl(x) < 9e18L)
                printf(" %ld %lld", lroundl(x), llrintl(x));
            sincosl(x, &y, &rest);
            errno = 0;
            close_to(i % 2 ? y : rest);
            break;
        case 1:
            printf(" %s", near2[row = below(LENGTH(near2))].name);
            close_to(near2[row].f(x, y));
            break;
        default:
            printf(" %s", near[row = below(LENGTH(near))].name);
            close_to(near[row].f(x));
        }
        end_case();
    }
    return 0;
}
