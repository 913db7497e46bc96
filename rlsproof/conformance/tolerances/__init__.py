"""What to expect of a case, and how far rounding may take a right form from it.

The bounds are derived for plain RLS, and measured for any other algorithm. docs/how-it-checks.md
explains both.
"""

from dataclasses import replace
from weakref import WeakKeyDictionary

from rlsproof import algorithms
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances import derived, measured, perturbed
from rlsproof.conformance.tolerances.expected import Expected
from rlsproof.core.complexes import from_parts, matrix_parts, vector_parts

_known: WeakKeyDictionary[Case, Expected] = WeakKeyDictionary()


def expect(case: Case) -> Expected:
    """The reference and tolerances of a case, kept for as long as the case is."""
    if case not in _known:
        algorithm = case.algorithm
        method = derived if algorithm.plain else perturbed if algorithm.has_own_step else measured
        _known[case] = _of_complex(case) if case.problem.is_complex else method.expect(case)
    return _known[case]


def _of_complex(case: Case) -> Expected:
    """Those of the real problem that stands for it. They serve for the modulus of each error."""
    real = expect(replace(case, problem=algorithms.as_real(case.problem)))
    theta, P = from_parts(*vector_parts(real.theta)), from_parts(*matrix_parts(real.P))
    return replace(real, theta=theta, P=P, scales=real.scales[::2])
