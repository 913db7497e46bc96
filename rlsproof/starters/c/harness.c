/* Runs rls.c on one case from standard input, for rlsproof.
 *
 *   $ cc -O2 -o harness harness.c rls.c
 *   $ rlsproof check --exec ./harness --strict
 *
 * For float, compile with -DRLS_FLOAT32 and check with --precision float32.
 * To skip a case that your update does not support, exit with 77.
 */
#define _CRT_SECURE_NO_WARNINGS /* or MSVC objects to scanf */
#include <stdio.h>
#include <stdlib.h>

#include "rls.h"

static double next(void)
{
    double x;
    if (scanf("%lf", &x) != 1) {
        fputs("expected a number on standard input\n", stderr);
        exit(EXIT_FAILURE);
    }
    return x;
}

/* On the heap, because MSVC has no variable-length arrays. */
static rls_real *new_array(int count)
{
    rls_real *values = calloc((size_t)count, sizeof *values);
    if (values == NULL) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return values;
}

static void read_array(rls_real *values, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = (rls_real)next();
}

static void print_array(const rls_real *values, int count)
{
    for (int i = 0; i < count; i++)
        printf("%.17g ", (double)values[i]);
}

int main(void)
{
    const int n = (int)next();
    const int p = (int)next();
    const long steps = (long)next();
    const rls_real lam = (rls_real)next();
    next(); /* eps, which uniform forgetting does not use */

    rls_real *theta = new_array(n), *P = new_array(n * n), *work = new_array(n);
    rls_real *phi = new_array(p * n), *y = new_array(p);
    rls_filter filter = {.n = n, .lam = lam, .theta = theta, .P = P, .work = work};
    read_array(theta, n);
    read_array(P, n * n);

    for (long k = 0; k < steps; k++) {
        read_array(phi, p * n);
        read_array(y, p);
        rls_update(&filter, p, phi, y);
        print_array(theta, n);
        print_array(P, n * n); /* leave this out if your update has no P */
        putchar('\n');
    }
    free(theta);
    free(P);
    free(work);
    free(phi);
    free(y);
    return EXIT_SUCCESS;
}
