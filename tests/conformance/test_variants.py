"""Code that fails as plain RLS and follows another record is named, with a command that works."""

import json
import shlex

import numpy as np
import pytest

import rlsproof
from tests.catalogue import directional, modes
from tests.catalogue.directional import changing, theta_only
from tests.catalogue.specs import window_by_information
from tests.catalogue.variants import RIGHT, compiled_in
from tests.conformance.helpers import SOURCE, brief, only

pytestmark = pytest.mark.no_cover

KALMAN, RIDGE = RIGHT["kalman"]["joseph"], RIGHT["ridge"]["rank-one updates last"]
CAPPED = RIGHT["trace-cap"]["textbook"]
FIRMWARE = modes.compiled(lam=1, p0=100, theta0=0)


def case(algorithm, form, value, *, make=theta_only, **options):
    code = make(compiled_in(form, value))
    return pytest.param(code, options, algorithm, value, id=f"{algorithm} {value}")


@pytest.mark.long
@pytest.mark.parametrize(
    ("code", "options", "algorithm", "value"),
    [
        case("ridge", RIDGE, 0.1, lam=0.98, n=2),
        case("window", window_by_information, 40, n=2, lam=1),
        case("trace-cap", CAPPED, 1e12, precision="float32"),
        case("kalman", KALMAN, 1.2345e-9, make=modes.final, returns="final"),
        case("kalman", KALMAN, 1e-3, make=FIRMWARE, lam="auto", p0="auto", theta0=0),
        case("kalman", KALMAN, 2e-3, make=modes.compiled(lam=1), lam="auto"),
        case("vdf", directional.RIGHT["vdf"]["eigh of P"], 0.1, make=brief, n=2),
    ],
)
def test_the_variant_is_named_with_its_parameter(code, options, algorithm, value):
    report = rlsproof.check(only(code, lambda steps, p, n: steps < 2000), **options)
    variant = report.variant
    assert report.verdict == "wrong" and report.findings[0].cause
    assert (variant.algorithm, *variant.parameters.values()) == (algorithm, value)
    own = {"lam": 1, "p0": (100,)}
    assert variant.refitted == {name: x for name, x in own.items() if options.get(name) == "auto"}


def test_the_printed_command_passes_for_a_function_with_no_argument_for_q(cli, tmp_path):
    noisy = SOURCE.replace("rows.append", "P = P + 0.01 * np.eye(len(P)); rows.append")
    (tmp_path / "k.py").write_text(f"{noisy}\nwrapped = lambda *given: rls(*given)")
    status, out, _ = cli("check", f"{tmp_path}/k.py:wrapped", "--lam", "1", "--json")
    variant = json.loads(out)["variant"]
    assert (status, variant["algorithm"], variant["parameters"]) == (1, "kalman", {"q": 0.01})
    words = shlex.split(variant["command"])
    assert cli(*words[words.index("check") :])[0] == 0


def relative_noise(phi, y, lam, theta0, P0):
    return KALMAN(phi, y, lam, theta0, P0, 0.01 * P0[0, 0])


@pytest.mark.parametrize(
    "code",
    [
        relative_noise,
        changing(compiled_in(KALMAN, 0.01), 3, np.zeros_like),
        changing(compiled_in(CAPPED, 100), 2, lambda lam: lam * (1 - 1e-6)),
    ],
    ids=["q tied to P0", "theta0 ignored too", "lam slightly off too"],
)
@pytest.mark.sweep(2)
def test_code_that_only_resembles_a_variant_is_not_called_one(code):
    report = rlsproof.check(code)
    assert (report.verdict, report.variant, report.to_dict()["variant"]) == ("wrong", None, None)
