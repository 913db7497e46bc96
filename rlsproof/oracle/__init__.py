"""The reference: what RLS gives when nothing is rounded but the answer."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from numbers import Integral
from typing import Any

from rlsproof import algorithms
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Problem, State, Trajectory
from rlsproof.oracle import confirmed, doubled
from rlsproof.oracle.uniform import fast, plain

__all__ = ["ENGINES", "reference", "solve", "stream"]

ENGINES = ("flint", "mpmath", "rational")

_MAX_BITS = 10_000_000  # a number of this length takes over a megabyte


def reference(
    phi: Any,
    y: Any,
    lam: Any,
    theta0: Any,
    P0: Any,
    *,
    algorithm: str | Callable[..., Any] = "rls",
    eps: Any = None,
    bits: int | None = None,
    engine: str = "flint",
    alpha: Any = None,
    beta: Any = None,
    order: int | None = None,
    weights: Any = None,
    **parameters: Any,
) -> Trajectory:
    """theta and P after each sample of y_k = phi_k theta, with forgetting factor lam.

    phi is (K, p, n) with y (K, p), or (K, n) with y (K,). Floats, integers, decimal strings and
    fractions are taken exactly as given. With `bits=None` each float64 returned is the true value,
    correctly rounded (for algorithms other than "rls", confirmed at two precisions).
    With `bits` given the run stays at that precision, enough or not. An algorithm's own
    parameters are keywords. `algorithm` may also be the user's own step in NumPy.

    The arrays may be complex, with a Hermitian P0. lam may be (K,), and `weights` (K,), (K, p) or
    (K, p, p); with either, the values are confirmed at two precisions.
    """
    method = algorithms.method(
        algorithm, eps=eps, alpha=alpha, beta=beta, order=order, **parameters
    )
    return solve(Problem(phi, y, lam, theta0, P0, method, weights), bits=bits, engine=engine)


def solve(
    problem: Problem, *, bits: int | None = None, engine: str = "flint", form: str = "information"
) -> Trajectory:
    """`reference` for a Problem.

    `form` may also be "theorem1" or "theorem2", in rationals or in mpmath with `bits` given.
    """
    bits = _checked_options(problem, bits, engine, form)
    if problem.is_complex:
        real = solve(algorithms.as_real(problem), bits=bits, engine=engine, form=form)
        return doubled.complex_trajectory(real)
    if not _is_certified(problem):
        return confirmed.solve(problem, bits, engine)
    if engine == "flint":
        return fast.solve(problem, bits)
    return Trajectory.of(stream(problem, bits=bits, engine=engine, form=form))


def stream(
    problem: Problem,
    *,
    bits: int | None = None,
    engine: str = "flint",
    form: str = "information",
    at: Iterable[int] | None = None,
    covariance: bool = True,
) -> Iterator[State]:
    """The rows of `solve` one at a time, in memory that does not grow with their number.

    `at` lists the steps that are wanted, in increasing order; the others cost far less. Without
    `covariance` each state's P is None, which saves rounding it.
    """
    bits = _checked_options(problem, bits, engine, form)
    steps = range(problem.steps) if at is None else _checked_steps(at, problem.steps)
    if problem.is_complex:
        options: dict[str, Any] = {"bits": bits, "engine": engine, "covariance": covariance}
        options |= {"form": form, "at": None if at is None else steps}
        real = stream(algorithms.as_real(problem), **options)
        return map(doubled.complex_state, real)
    if not _is_certified(problem):
        states = confirmed.stream(problem, bits, engine, steps)
        return states if covariance else (replace(state, P=None) for state in states)
    if engine == "flint":
        return fast.stream(problem, steps, bits, covariance)
    if engine == "rational":
        return plain.rational_stream(problem, steps, covariance, form)
    if bits is None:
        return plain.settled_stream(problem, steps, covariance)
    return plain.fixed_stream(problem, steps, bits, covariance, form)


def _is_certified(problem: Problem) -> bool:
    return algorithms.for_problem(problem).plain and not problem.varying


def _checked_options(problem: Problem, bits: Any, engine: str, form: str) -> int | None:
    """Refuse options that are bad or do not go together, and return `bits` as an int or None."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem is a {type(problem).__name__}; it must be an rlsproof.Problem")
    for name, value, known in (("engine", engine, ENGINES), ("form", form, plain.FORMS)):
        if value not in known:
            raise InputError(f"{name} is {value!r}; use one of {', '.join(known)}")
    if bits is not None:
        if not isinstance(bits, Integral) or not 2 <= int(bits) <= _MAX_BITS:
            raise InputError(
                f"bits is {bits!r}; give an integer from 2 to {_MAX_BITS:,}, or leave bits out so "
                "that the reference chooses them"
            )
        if engine == "rational":
            raise InputError(f"bits is {bits}, but the rational engine is exact; leave bits out")
    algorithm = algorithms.for_problem(problem)
    runs_any_form = engine == "rational" or (engine == "mpmath" and bits is not None)
    if form != "information" and not (runs_any_form and _is_certified(problem)):
        raise InputError(
            f"form is {form!r}, which needs engine='rational', or engine='mpmath' with bits given. "
            "It is only for plain RLS, with one lam and no weights"
        )
    if algorithm.has_own_step and engine != "flint":
        raise InputError(f"engine is {engine!r}, but {algorithm.name} runs only on flint")
    if not _is_certified(problem) and engine not in confirmed.ARITHMETICS:
        name = algorithm.name + " with weights or a lam for each step" * bool(problem.varying)
        raise InputError(f"engine is {engine!r}, but {name} runs on flint or mpmath only")
    return None if bits is None else int(bits)


def _checked_steps(at: Any, count: int) -> list[int]:
    if not isinstance(at, Iterable):
        raise InputError(f"at is {at!r}; give a list of steps, such as at=[0, 10]")
    steps = []
    for step in at:
        if not isinstance(step, Integral) or isinstance(step, bool) or not 0 <= int(step) < count:
            raise InputError(f"at lists {step}, but the steps are integers from 0 to {count - 1}")
        steps.append(int(step))
    for first, second in pairwise(steps):
        if second <= first:
            raise InputError(f"at lists {second} after {first}; the steps must increase")
    return steps
