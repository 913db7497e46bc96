/* Complex RLS with a lam and a weight for each step, for p = 1. Define FAULT to lose a conjugate. */
#include <complex.h>
#include <stdio.h>

#define MAX 4

static double real(void)
{
    double x = 0;
    return scanf("%lf", &x) == 1 ? x : 0;
}

static double complex number(void)
{
    double re = real();
    return CMPLX(re, real());
}

int main(void)
{
    int n = real(), p = real(), steps = real();
    double complex theta[MAX], P[MAX][MAX], x[MAX], g[MAX], h[MAX];
    if (p > 1 || steps > 14 || n > 4)
        return 77;
    real(), real();
    for (int i = 0; i < n; i++)
        theta[i] = number();
    for (int i = 0; i < n * n; i++)
        P[i / n][i % n] = number();
    while (steps--) {
        for (int i = 0; i < n; i++)
            x[i] = number();
        double complex e = number();
        double lam = real(), w = creal(number());
        double complex d = lam;
        for (int i = 0; i < n; i++) {
            g[i] = h[i] = 0;
            for (int j = 0; j < n; j++)
                g[i] += w * P[i][j] * conj(x[j]), h[i] += x[j] * P[j][i];
            d += x[i] * g[i], e -= x[i] * theta[i];
        }
#ifdef FAULT
        e = conj(e);
#endif
        for (int i = 0; i < n; i++) {
            theta[i] += g[i] / d * e;
            printf("%.17g %.17g ", creal(theta[i]), cimag(theta[i]));
        }
        for (int i = 0; i < n * n; i++) {
            double complex *entry = &P[i / n][i % n];
            *entry = (*entry - g[i / n] / d * h[i % n]) / lam;
            printf("%.17g %.17g ", creal(*entry), cimag(*entry));
        }
        putchar('\n');
    }
    return 0;
}
