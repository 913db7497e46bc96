"""What to expect of a case, and how far rounding may take a right form from it.

The bounds are derived for plain RLS, and measured for any other algorithm. docs/how-it-checks.md
explains both.
"""

from weakref import WeakKeyDictionary

from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances import derived, measured, perturbed
from rlsproof.conformance.tolerances.expected import Expected

_known: WeakKeyDictionary[Case, Expected] = WeakKeyDictionary()


def expect(case: Case) -> Expected:
    """The reference and tolerances of a case, kept for as long as the case is."""
    if case not in _known:
        algorithm = case.algorithm
        method = derived if algorithm.plain else perturbed if algorithm.has_own_step else measured
        _known[case] = method.expect(case)
    return _known[case]
