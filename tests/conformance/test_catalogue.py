"""Every fault is caught and no right form is accused. tests/released has the same in float64."""

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance.evidence import stability
from rlsproof.conformance.settings import Settings
from tests.catalogue import FAULTY, FRAGILE, RIGHT
from tests.catalogue.faulty import GENERAL, LATE, RARE_SAFEGUARDS, SAFEGUARDS, variant
from tests.conformance.helpers import outcomes, plain

PRECISIONS = ["float64", "float32"]


def is_caught(name, settings):
    function = FAULTY[name] if name in GENERAL else plain(FAULTY[name])
    judged = outcomes(function, settings, lambda case: name not in LATE or case.problem.steps > 50)
    return any(outcome.status == "failed" for outcome in judged)


@pytest.mark.parametrize("name", [n for n in FAULTY if "ppm" not in n])
@pytest.mark.sweep(3)
def test_fault_is_caught_in_float32(name):
    assert is_caught(name, Settings("float32"))


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("name", RARE_SAFEGUARDS)
def test_safeguard_that_needs_a_surge_or_a_repeat_is_caught(name, precision):
    function = (
        RARE_SAFEGUARDS[name] if name == "truncated_inverse" else plain(RARE_SAFEGUARDS[name])
    )
    assert any(outcome.status == "failed" for outcome in outcomes(function, Settings(precision)))


# With lam fixed, the denominator cannot be made tiny and a floor under lam may never act.
@pytest.mark.parametrize("name", [n for n in SAFEGUARDS if not n.startswith(("denom", "lam_"))])
def test_safeguard_is_caught_with_everything_compiled_in(name):
    assert is_caught(name, Settings("float32", n=4, lam=0.9, delay_line=True))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        # 1024 steps at lam = 1/2 is just where lam^-k overflows.
        ("reset_every_1024", Settings(n=2, lam=0.5)),
        ("forgetting_stops", Settings("float32", n=4, lam=0.9, delay_line=True)),
        ("late_nan", Settings("float32", n=4, lam=0.9, delay_line=True)),
        ("forgetting_stops", Settings("float32", n=1, lam=0.9999)),
        ("denominator_plus", Settings(n=2, lam=0.5)),
    ],
)
@pytest.mark.sweep(4)
def test_fault_is_wrong_and_not_fragile_at_a_fixed_lam(name, settings):
    assert is_caught(name, settings)


@pytest.mark.long
def test_abrupt_late_fault_off_the_diagonal_is_wrong():
    late = variant(P=lambda s: s.P * (s.P.diagonal() == s.P) if s.k == 300 else s.P)
    report = rlsproof.check(late, precision="float32", case="stability")
    assert (report.verdict, report.findings[0].outcome.mismatch.step) == ("wrong", 300)


@pytest.mark.long
def test_late_clamp_is_not_taken_for_overflow():
    """Stronger signals bring this fault forward too, but only as far as step 510."""
    late = variant(e=lambda s: np.clip(s.e, -2, 2) if s.k >= 510 else s.e)
    report = rlsproof.check(late, precision="float32", case="stability")
    assert report.verdict == "wrong"
    assert report.findings[0].outcome.mismatch.step > 510


def test_refusing_a_long_run_is_wrong_and_names_the_step():
    def buffered(phi, *others):
        if len(phi) > 500:
            raise IndexError("buffer full")
        return RIGHT["sequential"](phi, *others)

    report = rlsproof.check(buffered, precision="float32", case="stability")
    assert report.verdict == "wrong"
    assert "at step 500, it raised IndexError: buffer full" in report.findings[0].message


@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.sweep(3)
def test_right_form_is_not_accused_in_float32(name):
    settings = Settings("float32")
    judged = list(outcomes(RIGHT[name], settings))
    assert [o.case.id for o in judged if o.status in ("failed", "skipped")] == []
    assert stability(judged, settings) == ("fragile" if name in FRAGILE else "stable")


@pytest.mark.long
@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize(
    "options",
    [{"lam": 1, "n": 4}, {"lam": 0.5, "n": 3, "delay_line": True}, {"lam": 0.9999, "n": 1}],
    ids=str,
)
def test_right_forms_are_not_accused_under_options(options, precision):
    settings = Settings(precision, **options)
    for name, function in RIGHT.items():
        assert all(o.status != "failed" for o in outcomes(function, settings)), name


@pytest.mark.parametrize("form", ["Textbook", "Joseph", "SquareRoot", "UD"])
def test_shipped_class_passes(form):
    from rlsproof import estimators

    report = rlsproof.check(getattr(estimators, form), case="three-outputs")
    assert report.counts["passed"] == 1
