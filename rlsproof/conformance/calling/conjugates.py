"""Finding out whether complex code holds theta and P, or their conjugates.

The way to call it is found on real values, where that makes no difference.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rlsproof.conformance.calling.trials import AGREES, Trial
from rlsproof.conformance.contract import HERMITIAN, Contract
from rlsproof.conformance.model import NoOutput
from rlsproof.core.problem import Output, Problem

WORDS = {
    HERMITIAN: "It follows y = wᴴx, so θ is the conjugate of its w.",
    ("theta",): "θ is the conjugate of its w, as for y = wᴴx, and P is its own matrix.",
    ("P",): "P is the conjugate of its own matrix.",
}


def conjugated(
    run: Callable[[Problem, Contract], Output | NoOutput], trial: Trial, contract: Contract
) -> tuple[str, ...]:
    """The choice with which it gives the right numbers, or else the one that the user gave."""
    # Quarter turns keep a delay line a delay line, and P0 Hermitian to the last bit.
    real = trial.problem
    rows, columns = (np.array([1, 1j, -1, -1j])[np.arange(m) % 4] for m in (real.steps, real.n))
    problem = replace(
        real,
        phi=real.phi * rows[:, None, None] * columns.conj(),
        y=real.y * rows[:, None] * (1 + 1j),
        P0=real.P0 * np.outer(columns, columns.conj()),
    )
    right = replace(trial, problem=problem, contract=Contract())
    for choice in (HERMITIAN, ("theta",)) if contract.conjugated else ((), *WORDS):
        if isinstance(result := run(problem, replace(contract, conjugated=choice)), Output):
            shown = {result.returns: result.theta} | ({} if result.P is None else {"P": result.P})
            if all(right.errors(x[-1:], name).max() < AGREES for name, x in shown.items()):
                return choice
    return contract.conjugated
