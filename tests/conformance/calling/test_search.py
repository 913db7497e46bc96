"""Code with its own signature is called as its author meant, and no guess decides a verdict."""

import numpy as np
import pytest

import rlsproof
from rlsproof import InputError, Problem, estimators
from rlsproof.conformance.cases import suite
from rlsproof.conformance.judging import judge
from rlsproof.conformance.runners import open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.testing import assert_matches
from tests.conformance.calling import styles
from tests.conformance.calling.styles import Plain, matrix_step, step

# Each style, with words from the sentence on how it was called.
ORDINARY = {
    styles.Plain: "Plain(n, forgetting=λ, delta=δ), then update(x=φ, d=y) for each sample",
    styles.InverseDelta: "P0 = I/delta. θ is read from the attribute w, and P from the attribute P",
    styles.DesiredFirst: "(n, mu=λ, eps=1/δ), then adapt(d=y, x=φ)",
    styles.Columns: "φ has shape (n, 1)",
    styles.Learner: "Left at the default: sample_weight",
    styles.Hidden: "read from the attribute get_weights",
    styles.Record: "Record(dim=n, discount=λ, p0=δ)",
    styles.Derived: "w=θ0",
    styles.WholeRun: "fit(X=φ, y) for the whole run",
    styles.one_step: "θ is read from result[2], and P from result[1]",
    styles.in_place: "θ is read from the argument theta",
    styles.kalman_names: "kalman_names(x=θ, P, H=φ, z=y, forgetting=λ)",
    styles.run: "φ has shape (K, n) and y has shape (K,)",
    styles.released_order: "w0=θ0",
    styles.released_order_with_delta: "delta=δ",
    styles.with_prior_row: "result['theta']",
    styles.final: "Only the final θ",
    styles.errors: "The error y − φθ",
    styles.predictions: "The prediction φθ",
    styles.generator: "and P from result[1]",
}
UNUSUAL = {
    styles.decorated: "run(X=φ",
    styles.Nameless: "(foo=1 − λ, bar=n, baz=√δ), then update(one=y, two=φ)",
    styles.Ridge: "lam=1/δ, gamma=λ",
    styles.CompiledIn: "CompiledIn(n), then",
    styles.OnlyDelta: "P0 = I/delta",
}


def one_in_denominator(w, P, x, d, lam):
    g = P @ x
    return w + g * (d - x @ w) / (1 + x @ g), step(w, P, x, d, lam)[1]


def error_sign(w, P, x, d, lam):
    new, P = step(w, P, x, d, lam)
    return 2 * w - new, P


def times_lambda(w, P, x, d, lam):
    w, P = step(w, P, x, d, lam)
    return w, P * lam**2


def status(target, case="first-steps", **options):
    """Of one case, without the search for a cause."""
    settings = Settings.of(options.pop("algorithm", "rls"), options)
    with open_runner(target) as run:
        return judge(next(each for each in suite(settings) if each.id == case), run).status


def passes(target, case="first-steps", **options):
    report = rlsproof.check(target, case=case, **options)
    assert report.counts["passed"] == 1, report
    return report


@pytest.mark.parametrize(("target", "words"), (ORDINARY | UNUSUAL).items())
def test_right_code_is_called_as_meant(target, words):
    assert words in passes(target).called_as


@pytest.mark.sweep(7)
@pytest.mark.parametrize("target", ORDINARY)
def test_right_code_in_float32(target):
    passes(target, precision="float32")


@pytest.mark.sweep(7)
@pytest.mark.parametrize("fault", [one_in_denominator, error_sign, times_lambda])
@pytest.mark.parametrize("target", ORDINARY)
def test_faulty_code_with_ordinary_names_fails(target, fault, monkeypatch):
    monkeypatch.setattr(styles, "step", fault)
    assert status(target) == "failed"


@pytest.mark.no_cover
@pytest.mark.parametrize(
    "target",
    [Plain, *(pytest.param(t, marks=pytest.mark.long) for t in (matrix_step, styles.CompiledIn))],
)
def test_whole_check(target):
    report = rlsproof.check(target)
    assert (report.verdict, report.stability, report.compared_P) == ("correct", "stable", True)


def test_own_delay_line():
    assert "order=n − 1" in passes(styles.OwnDelayLine, delay_line=True).called_as
    assert status(styles.OwnDelayLine) == "skipped"


class InvertsP0(Plain):
    def __init__(self, n, lam, P0):
        super().__init__(n, lam, 1 / P0)


class IgnoresLam(Plain):
    def __init__(self, n, lam=0.99, delta=1.0):
        super().__init__(n, 0.99, delta)


class Complement(Plain):
    def __init__(self, n, forgetting, delta):
        super().__init__(n, 1 - forgetting, delta)


class SquaresMu(Plain):
    def __init__(self, n, mu=0.99, delta=1.0):
        super().__init__(n, mu**2, delta)


class RightOnlyInFit(Plain):
    def update(self, x, d):
        self.w, self.P = times_lambda(self.w, self.P, x, d, self.lam)

    def fit(self, X, y):
        return styles.history(X, y, self.lam, self.w, self.P)


def drops_P(w, P, x, d, lam):
    return step(w, P, x, d, lam)[0]


def one_array_in_every_row(X, y, lam, delta):
    return styles.errors(X, y, lam, delta), [styles.final(X, y, lam, delta)] * len(y)


@pytest.mark.parametrize(
    "target",
    [InvertsP0, IgnoresLam, Complement, SquaresMu, RightOnlyInFit, drops_P, one_array_in_every_row],
)
def test_no_guess_excuses_a_fault(target):
    assert status(target, "n8") == "failed"


def scalar_denominator(theta, P, phi, y, lam):
    K = P @ phi.T / (lam + np.trace(phi @ P @ phi.T))
    return theta + K @ (y - phi @ theta), (P - K @ phi @ P) / lam


def first_entry(theta, P, phi, y, lam):
    K = P @ phi.T / (lam + (phi @ P @ phi.T)[0, 0])
    return theta + K @ (y - phi @ theta), (P - K @ phi @ P) / lam


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (matrix_step, "passed"),
        (scalar_denominator, "failed"),
        (first_entry, "skipped"),
        (styles.Learner, "skipped"),
        (styles.one_step, "skipped"),
    ],
)
def test_several_rows_are_tried_only_on_code_that_is_meant_for_them(target, expected):
    draws = np.random.default_rng(0)
    problem = Problem(
        draws.normal(size=(6, 2, 3)), draws.normal(size=(6, 2)), 0.9, [0] * 3, np.eye(3)
    )
    case = next(iter(suite(Settings())))
    with open_runner(target) as run:
        assert judge(type(case)("rows", "", "must-pass", problem), run).status == expected


def test_one_number_is_not_given_a_dense_P0():
    assert (
        status(lambda X, y, lam, w0, P0: styles.history(X, y, lam, w0, P0), "dense-prior")
        == "passed"
    )
    assert status(styles.generator, "dense-prior") == "skipped"


class SharedP:
    def __init__(self, n_inputs, n_outputs, lam, delta):
        self.W, self.P, self.lam = np.zeros((n_outputs, n_inputs)), delta * np.eye(n_inputs), lam

    def update(self, x, y):
        gain, self.P = step(0 * x, self.P, x, 1, self.lam)
        self.W = self.W + np.outer(y - self.W @ x, gain)


@pytest.mark.parametrize("outputs", [2, 3])
def test_several_outputs(outputs):
    assert "n_outputs=outputs" in passes(SharedP, outputs=outputs).called_as


def kalman(theta, P, phi, y, Q, lam):
    theta, P = matrix_step(theta, P, phi, y, lam)
    return theta, P + Q


def kalman_without_identity(theta, P, phi, y, q, lam):
    return kalman(theta, P, phi, y, q, lam)


class Directional:
    def __init__(self, n, threshold=0.1, forgetting=0.9, P0=None):
        self._inner = estimators.VDF(forgetting, np.zeros(n), P0, threshold)

    def update(self, x, y):
        return self._inner.update(x, y), self._inner.P


def cao(X, y, P0, lam, eps=0.0):
    return estimators.Cao.run(X, y, lam, np.zeros(len(P0)), P0, eps)


def kreisselmeier(X, y, P0, lam, order=1, beta=None, alpha=1.0):
    return estimators.Kreisselmeier.run(X, y, lam, np.zeros(len(P0)), P0, alpha, beta, order)


@pytest.mark.parametrize(
    ("target", "algorithm", "words"),
    [
        (kalman, "kalman", "Q=q·I"),
        (Directional, "vdf", "threshold=eps"),
        (cao, "cao", "lam=λ, eps)"),
        (kreisselmeier, "kreisselmeier", "order, beta, alpha"),
    ],
)
def test_parameters_go_by_name(target, algorithm, words):
    case = next(c for c in suite(Settings.of(algorithm, {})) if not c.problem.theta0.any())
    assert words in passes(target, case.id, algorithm=algorithm).called_as


def test_a_parameter_is_not_reshaped_to_hide_a_fault():
    case = next(c for c in suite(Settings.of("kalman", {})) if c.problem.n > 1)
    assert status(kalman_without_identity, case.id, algorithm="kalman") == "failed"


class StartsAtOne(Plain):
    def __init__(self, n, lam, delta):
        super().__init__(n, lam, delta)
        self.w += 1


class TimeConstant(Plain):
    def __init__(self, n, tau, delta):
        super().__init__(n, np.exp(-1 / tau), delta)


class WithIntercept:
    def __init__(self, n, lam, delta, fit_intercept=True):
        self._ones = [1.0] * fit_intercept
        self._inner = Plain(n + fit_intercept, lam, delta)

    def update(self, x, y):
        self._inner.update(np.r_[x, self._ones], y)
        self.coef_, self.intercept_ = np.split(self._inner.w, [len(x)])


class AlwaysIntercept(WithIntercept):
    def __init__(self, n, lam, delta):
        super().__init__(n, lam, delta)


class WantsDictionary(Plain):
    def update(self, x, d):
        super().update(np.array(list(x.values())), d)


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        (StartsAtOne, {}, "give it with --theta0"),
        (AlwaysIntercept, {}, "intercept too"),
        (TimeConstant, {}, "nothing that it gave is the right θ"),
        (WantsDictionary, {}, r"no attribute 'values' \(test_search.py, line"),
        (Plain, {"algorithm": "kalman"}, "--set q=VALUE"),
        (SharedP.update, {}, "found no way to call update"),
        (Problem, {}, "it has no method update"),
    ],
)
def test_what_cannot_be_called_is_not_wrong(target, options, words):
    with pytest.raises(InputError, match=words):
        rlsproof.check(target, **options)


def test_an_intercept_is_turned_off():
    assert "fit_intercept=False" in passes(WithIntercept).called_as


def test_the_advice_works():
    passes(StartsAtOne, theta0=1)
    with pytest.raises(InputError) as caught:
        rlsproof.check(TimeConstant)
    source = str(caught.value).partition("\n\n")[2]
    source = source.replace("tau=...", "tau=-1 / np.log(lam)").replace("...", "estimator.w")
    exec(source, namespace := {"TimeConstant": TimeConstant})
    assert passes(namespace["adapter"]).called_as is None


def test_code_that_refuses_a_small_lam():
    def narrow(X, y, lam, delta):
        assert lam > 0.98
        return styles.run(X, y, lam, delta)

    passes(narrow)


def test_code_with_n_compiled_in():
    passes(lambda X, y, lam, delta: styles.history(X, y, lam, np.zeros(2), delta * np.eye(2)))


def test_one_problem_is_enough_to_find_the_way():
    draws = np.random.default_rng(0)
    data = draws.normal(size=(6, 2)), draws.normal(size=6)
    assert_matches(styles.InverseDelta, Problem(*data, 0.5, [0, 0], 7 * np.eye(2)))
    assert_matches(styles.CompiledIn, Problem(*data, 0.97, [0, 0], 10 * np.eye(2)))
    for lam, theta0, words in ((0.5, 0, "lam"), (0.97, 1, "theta0")):
        with pytest.raises(AssertionError, match=f"not judged: it has no argument for {words}"):
            assert_matches(styles.CompiledIn, Problem(*data, lam, [theta0] * 2, 10 * np.eye(2)))
