// dlib's `rls` as a program for `rlsproof check --exec`.
//
//     g++ -o dlib-rls dlib.cpp -ldlib -l:libblas.so.3
//     ./dlib-rls [--forget-C]
//
// dlib has one number, C, for both the first P = C I and the ridge 1 / C. It is taken from P0.
// With --forget-C, dlib is told to apply the forgetting factor to C as well.

#include <dlib/svm/rls.h>

#include <cstdio>
#include <cstring>
#include <iostream>
#include <vector>

namespace {

const int SKIP = 77;

int skip(const char *reason) {
    std::fprintf(stderr, "it takes only %s\n", reason);
    return SKIP;
}

std::vector<double> numbers(long count) {
    std::vector<double> values(count);
    for (double &value : values) std::cin >> value;
    return values;
}

}  // namespace

int main(int argc, char **argv) {
    const bool forgets_C = argc > 1 && std::strcmp(argv[1], "--forget-C") == 0;
    long n = 0, p = 0, steps = 0;
    double lam, unused_eps;
    if (!(std::cin >> n >> p >> steps >> lam >> unused_eps) || n < 1) return 2;
    const std::vector<double> theta0 = numbers(n), P0 = numbers(n * n);

    if (p != 1) return skip("p = 1");
    for (long i = 0; i < n; i++) {
        if (theta0[i] != 0) return skip("theta0 = 0");
        for (long j = 0; j < n; j++)
            if (P0[i * n + j] != (i == j ? P0[0] : 0)) return skip("P0 = C I");
    }

    dlib::rls filter(lam, P0[0], forgets_C);
    for (long k = 0; k < steps; k++) {
        const std::vector<double> phi = numbers(n), y = numbers(1);
        if (!std::cin) return 2;
        filter.train(dlib::mat(phi), y[0]);
        for (long i = 0; i < n; i++) std::printf("%.17g ", filter.get_w()(i));
        std::printf("\n");
    }
    return 0;
}
