"""The book's exercises, with feedback from the proof kernel. docs/learning.md is the guide."""

import difflib

from rlsproof.core.errors import InputError
from rlsproof.exercises import counterexamples, identities, lyapunov
from rlsproof.exercises.base import Exercise, Feedback
from rlsproof.exercises.symbols import n, p
from rlsproof.proof.notation import eye, inverse, norm2, quad, trace

__all__ = [
    "EXERCISES",
    "Exercise",
    "Feedback",
    "exercise",
    "eye",
    "inverse",
    "n",
    "norm2",
    "p",
    "quad",
    "trace",
]

_ALL: dict[str, Exercise] = {
    task.id: task for task in (*identities.TASKS, *lyapunov.TASKS, *counterexamples.TASKS)
}
EXERCISES = tuple(_ALL)


def exercise(name: str) -> Exercise:
    """The exercise with this id. `EXERCISES` lists the ids."""
    if name not in EXERCISES:
        near = difflib.get_close_matches(str(name), EXERCISES, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"the exercises are {', '.join(EXERCISES)}"
        raise InputError(f"there is no exercise {name!r}; {hint}")
    return _ALL[name]
