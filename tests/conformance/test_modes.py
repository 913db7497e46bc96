"""Code is judged on whatever it takes and gives."""

import json

import numpy as np
import pytest

import rlsproof
import rlsproof.testing
from rlsproof.conformance.cases import suite
from rlsproof.conformance.settings import Settings
from tests.catalogue import FAULTY, RIGHT, directional, modes
from tests.catalogue.faulty import variant
from tests.catalogue.modes import MODES
from tests.conformance.helpers import SOURCE, brief

right = RIGHT["sequential"]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("name", "precision", "stability"),
    [("sequential", "float64", "stable"), ("reused_product", "float32", "fragile")],
)
@pytest.mark.sweep(5)
def test_right_code_is_correct_and_keeps_its_stability_verdict(mode, name, precision, stability):
    options, make = MODES[mode]
    report = rlsproof.check(make(RIGHT[name]), precision=precision, **options)
    assert (report.verdict, report.stability) == ("correct", stability)
    assert bool(report.limits) == (mode != "p")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.sweep(3)
def test_a_fault_is_caught_and_named_and_its_saved_case_fails_alone(mode, tmp_path):
    options, make = MODES[mode]
    code = make(FAULTY["error_after_update"])
    with pytest.raises(AssertionError, match="wrong") as failure:
        rlsproof.testing.assert_correct(brief(code), save=tmp_path / "saved", **options)
    # A batch start is no RLS step, so a fault after it cannot be acted out.
    assert ("error after the update" in str(failure.value)) == (mode != "batch start")
    assert rlsproof.check(code, replay=tmp_path / "saved").verdict == "wrong"
    if mode != "measured":  # there the fault has spoilt the values that were saved
        assert rlsproof.check(make(right), replay=tmp_path / "saved").exit_status() == 0


@pytest.mark.parametrize("mode", [mode for mode in MODES if mode != "measured"])
@pytest.mark.sweep(4)
def test_one_part_in_a_million_and_a_late_reset_are_seen(mode):
    options, make = MODES[mode]
    assert (
        rlsproof.check(make(FAULTY["ppm_gain"]), case="first-steps", **options).verdict == "wrong"
    )
    late = make(FAULTY["reset_every_1024"])
    assert rlsproof.check(late, case="long-no-forgetting", **options).verdict == "wrong"


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize(
    ("lam", "p0", "shown"),
    [
        (0.97, 10, modes.unchanged),
        (1 - 2**-8, 1 / 3, modes.errors),
        (0.9999, 1e6, modes.final),
        (1, 1e-4, modes.predictions),
        (0.5, [1, 1e10], modes.unchanged),
    ],
)
@pytest.mark.sweep(3)
def test_lam_and_P0_are_measured(lam, p0, shown, precision):
    returns = {modes.errors: "error", modes.final: "final", modes.predictions: "prediction"}
    code = shown(modes.compiled(lam, p0)(right))
    options = {"returns": returns.get(shown), "precision": precision, "case": "first-steps"}
    report = rlsproof.check(code, lam="auto", p0="auto", **options)
    in_format = np.dtype(precision).type
    assert report.to_dict()["identified"] == {"lam": in_format(lam), "P0": in_format(p0).tolist()}
    assert report.exit_status() == 0


def test_a_wrong_formula_is_not_explained_away_by_measuring():
    report = rlsproof.check(
        brief(modes.compiled(0.9, 2)(FAULTY["inner_product"])), lam="auto", p0="auto"
    )
    assert report.verdict == "wrong"
    assert "no λ and P0 reproduce" in str(report)


def test_a_lam_that_the_code_follows_is_not_measured():
    times_lam = variant(P=lambda s: s.P * s.lam**2)  # right at λ = 1, which is the nearest
    report = rlsproof.check(brief(times_lam), lam="auto")
    assert (report.verdict, report.identified) == ("wrong", None)


def test_code_that_uses_a_prior_or_never_starts_fails_without_one():
    assert rlsproof.check(brief(modes.compiled(p0=1e4)(right)), no_prior=True).verdict == "wrong"
    never = rlsproof.check(lambda phi, *_: np.full(phi.shape[::2], np.nan), no_prior=True)
    assert never.verdict == "wrong"


@pytest.mark.parametrize("spoil", [lambda t: t[:, :, ::-1], lambda t: t[:, :, [0, 1, 1]]])
def test_columns_that_are_mixed_up_are_wrong(spoil):
    def code(*arguments):
        return spoil(modes.columns(right)(*arguments)[0])

    assert rlsproof.check(code, outputs=3, case="first-steps").verdict == "wrong"


def test_a_late_fault_beside_a_compiled_in_prior_is_not_taken_for_overflow():
    late = modes.compiled(p0=10)(variant(lam=lambda s: s.lam if s.k < 1500 else 1))
    assert rlsproof.check(late, p0=10, precision="float32", case="late-faults").verdict == "wrong"


@pytest.mark.parametrize("options", [{"p0": 4, "theta0": 1}, {"returns": "error"}], ids=str)
@pytest.mark.sweep(2)
def test_other_algorithms_take_the_options(options):
    def cao(phi, y, lam, theta0, P0, eps):
        make = modes.errors if "returns" in options else modes.compiled(None, 4, 1)
        return make(lambda *a: directional.cao(*a, eps))(phi, y, lam, theta0, P0)

    report = rlsproof.check(cao, algorithm="cao", **options)
    assert (report.verdict, report.stability) == ("correct", "stable")


def test_the_replay_command_has_the_options_and_the_measured_values(cli, tmp_path):
    source = SOURCE.replace("    rows = []", "    rows, lam = [], 0.75")
    (tmp_path / "code.py").write_text(
        source.replace("rows.append(theta)", "rows.append(theta + ((y[0, 0] == 0)))")
    )
    options = "--lam", "auto", "--arx", 1, 1, "--theta0", "0,-1", "--case", "zero-errors", "--json"
    _, out, _ = cli("check", f"{tmp_path}/code.py:rls", *options)
    replay = json.loads(out)["findings"][0]["replay"].partition(":rls ")[2]
    assert replay.startswith("--theta0 0,-1 --arx 1 1 --lam 0.75 --case")
    assert cli("check", f"{tmp_path}/code.py:rls", *replay.split())[0] == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p0": 0}, "p0 is 0"),
        ({"p0": "1,x"}, "p0"),
        ({"p0": [1, 2], "n": 3}, "needs n = 2"),
        ({"p0": "auto", "no_prior": True}, "there is none"),
        ({"theta0": float("inf")}, "theta0"),
        ({"p": 0}, "p is 0"),
        ({"p": 2, "delay_line": True}, "needs p = 1"),
        ({"returns": "P"}, "returns is 'P'"),
        ({"arx": (0, 0)}, "n is 0"),
        ({"arx": (1, 1), "delay_line": True}, "give one"),
        ({"arx": (1, 1), "algorithm": "vdf"}, "cannot be used with vdf"),
        ({"outputs": 2, "theta0": 1}, "--outputs"),
        ({"regressors": "absent.py:rows"}, "no file absent.py"),
        ({"regressors": lambda rng, steps: np.ones((3, 2))}, "gave the shape"),
        ({"regressors": lambda rng, steps: 1 / 0}, "ZeroDivisionError"),
    ],
)
def test_bad_option_is_refused_by_name(options, words):
    with pytest.raises(rlsproof.InputError, match=words):
        rlsproof.check(right, **options)


def test_ready_cases_are_refused_for_code_with_a_prior_of_its_own():
    def own_prior(X, y, lam):
        n = X.shape[1]
        return right(X[:, None], y[:, None], lam, np.zeros(n), 10 * np.eye(n))[0]

    with pytest.raises(rlsproof.InputError, match="p0="):
        rlsproof.check(own_prior, case=suite(Settings())[0])
    report = rlsproof.check(own_prior, case=suite(Settings(p0=10))[0], p0=10)
    assert report.counts["passed"] == 1
