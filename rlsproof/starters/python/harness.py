"""Runs rls.py on one case from standard input, for rlsproof.

rlsproof can load the class itself, which is quicker:

    $ rlsproof check rls.py:RLS --strict

This harness is for an interpreter that has no rlsproof. Name it in place of python3:

    rlsproof check --exec "python3 harness.py" --strict

To skip a case, raise NotImplementedError in rls.py.
"""

import sys

import numpy as np
from rls import RLS

numbers = np.array(sys.stdin.read().split(), dtype=float)
n, p, steps = map(int, numbers[:3])
lam = numbers[3]  # the fifth is eps, which uniform forgetting does not use
theta0, P0, samples = np.split(numbers[5:], [n, n + n * n])

try:
    estimator = RLS(lam, theta0, P0.reshape(n, n))
    for sample in samples.reshape(steps, p * n + p):
        theta, P = estimator.update(sample[:-p].reshape(p, n), sample[-p:])
        print(*theta.tolist(), *P.ravel().tolist())  # theta alone if your update has no P
except NotImplementedError:
    sys.exit(77)
