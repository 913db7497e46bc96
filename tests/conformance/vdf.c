/* VDF for p = 1 and n <= 5 as a program, with Jacobi's method. Compile with -DREAL=float or double. */
#include <stdio.h>
#include <tgmath.h>
#define EACH(i) for (int i = 0; i < n; i++)

static int n;

static REAL next(void) {
    double x = 0;
    return scanf("%lf", &x) == 1 ? x : NAN;
}

static void turn(REAL *a, REAL *b, REAL c, REAL s) {
    REAL first = c * *a + s * *b;
    *b = c * *b - s * *a;
    *a = first;
}

int main(void) {
    n = next();
    int p = next(), steps = next();
    REAL lam = next(), eps = next(), theta[5], P[5][5];
    if (p != 1 || n > 5) return 77;
    EACH(i) theta[i] = next();
    EACH(i) EACH(j) P[i][j] = next();
    while (steps--) {
        REAL phi[5], g[5] = {0}, A[5][5], U[5][5], error = 0, spread = 1;
        EACH(i) phi[i] = next(), error -= phi[i] * theta[i];
        error += next();
        EACH(i) EACH(j) A[i][j] = P[i][j], U[i][j] = i == j;
        for (int sweep = 0; sweep < 8; sweep++) EACH(i) EACH(j) if (i < j && A[i][j]) {
            REAL angle = atan(2 * A[i][j] / (A[i][i] - A[j][j])) / 2, c = cos(angle), s = sin(angle);
            EACH(k) turn(&A[i][k], &A[j][k], c, s);
            EACH(k) turn(&A[k][i], &A[k][j], c, s), turn(&U[k][i], &U[k][j], c, s);
        }
        EACH(k) {
            REAL psi = 0;
            EACH(i) psi += phi[i] * U[i][k];
            if (fabs(psi) > eps) EACH(i) EACH(j) P[i][j] += (1 / lam - 1) * A[k][k] * (U[i][k] * U[j][k]);
        }
        EACH(i) EACH(j) g[i] += P[i][j] * phi[j];
        EACH(i) spread += phi[i] * g[i];
        EACH(i) printf("%.17g ", theta[i] += g[i] * error / spread);
        EACH(i) EACH(j) printf("%.17g ", P[i][j] -= g[i] * g[j] / spread);
        puts("");
    }
}
