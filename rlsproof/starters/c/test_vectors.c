/* Runs rls.c on the golden vectors in vectors.h. It needs no Python, no files and no heap.
 *
 *   $ cc -O2 -o test_vectors test_vectors.c rls.c
 *   $ ./test_vectors
 *
 * For float, compile with -DRLS_FLOAT32. For the vectors of a spec, add -DRLS_ALGORITHM='"spec"'.
 */
#include <stdio.h>
#include <string.h>

#include "rls.h"

#ifdef RLS_FLOAT32
#define RLSPROOF_FLOAT32
#endif
#include "vectors.h"

#ifndef RLS_ALGORITHM
#define RLS_ALGORITHM "rls"
#endif

static int within(const rls_real *got, const rlsproof_real *expected, unsigned count,
                  rlsproof_real tol)
{
    for (unsigned i = 0; i < count; i++) {
        const rlsproof_real error = got[i] - expected[i];
        if (!(-tol <= error && error <= tol)) /* NaN fails too */
            return 0;
    }
    return 1;
}

static int passes(const rlsproof_vector *v)
{
    static rls_real theta[RLSPROOF_MAX_N], P[RLSPROOF_MAX_N * RLSPROOF_MAX_N], work[RLSPROOF_MAX_N];
    const unsigned n = v->n, p = v->p;
    rls_filter filter = {.n = v->n, .lam = v->lam, .theta = theta, .P = P, .work = work};
    memcpy(theta, v->theta0, n * sizeof *theta);
    memcpy(P, v->P0, n * n * sizeof *P);

    for (unsigned k = 0, i = 0; i < v->count; k++) {
        const unsigned sample = k % v->period;
        rls_update(&filter, v->p, v->phi + sample * p * n, v->y + sample * p);
        if (k != v->checkpoints[i])
            continue;
        if (!within(theta, v->theta + i * n, n, v->theta_tol[i]) ||
            !within(P, v->P + i * n * n, n * n, v->P_tol[i])) {
            printf("FAIL %s (%s) at step %u; it catches: %s\n", v->id,
                   v->must_pass ? "must-pass" : "stability", k, v->catches);
            return 0;
        }
        i++;
    }
    return 1;
}

int main(void)
{
    int run = 0, passed = 0;
    for (unsigned i = 0; i < RLSPROOF_VECTOR_COUNT; i++) {
        if (strcmp(rlsproof_vectors[i].algorithm, RLS_ALGORITHM) == 0) {
            run++;
            passed += passes(&rlsproof_vectors[i]);
        }
    }
    printf("%d of %d vectors passed\n", passed, run);
    return run > 0 && passed == run ? 0 : 1;
}
