"""The released suite: its bytes, its answers, and what keeps it the same on every platform."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import rlsproof
from rlsproof.vectors.answers import rounded_up

PINNED = json.loads(Path(__file__).with_name("released.json").read_text())
INPUTS = ("phi", "y", "lam", "theta0", "P0")
PARAMETERS = ("eps", "alpha", "beta", "order")


def digests(folder):
    """The SHA-256 of each file; the CSV files count as one, in the order of their names."""
    groups = {path.name: sorted(path.glob("*")) or [path] for path in sorted(folder.iterdir())}
    return {
        name: hashlib.sha256(b"".join(map(Path.read_bytes, paths))).hexdigest()
        for name, paths in groups.items()
    }


def case_digests(cases):
    return {
        case["id"]: hashlib.sha256(json.dumps(case).encode()).hexdigest()[:16] for case in cases
    }


def test_no_released_case_has_changed_or_gone(cases):
    """Never update these pins. Leave the old case as it is, and add one under a new id."""
    now = case_digests(cases)
    assert len(now) == len(cases)
    assert [id for id, digest in PINNED["cases"].items() if now.get(id) != digest] == []
    assert now.keys() == PINNED["cases"].keys()


def test_files_are_the_released_bytes(folder):
    assert digests(folder) == PINNED["files"]


@pytest.mark.long
@pytest.mark.parametrize("kernels", ["Prescott", "Sandybridge"])
def test_other_blas_kernels_and_no_simd_give_the_same_bytes(kernels, tmp_path):
    dispatched = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    environment = {"OPENBLAS_CORETYPE": kernels, "NPY_DISABLE_CPU_FEATURES": " ".join(dispatched)}
    command = [sys.executable, "-m", "rlsproof", "vectors", "--out", tmp_path]
    subprocess.run(command, env=os.environ | environment, check=True)
    assert digests(tmp_path) == PINNED["files"]


def test_no_tolerance_is_near_enough_to_a_boundary_for_another_lapack_to_move_it(
    released, raw_tolerances
):
    raw = np.concatenate(raw_tolerances)
    assert len(raw) > 2000
    assert (rounded_up(raw * (1 - 1e-5)) == rounded_up(raw * (1 + 1e-5))).all()
    assert (raw <= rounded_up(raw)).all()
    assert (rounded_up(raw) <= 2.1 * raw).all()


def test_json_is_small_and_fits_its_schema(folder):
    assert (folder / "vectors.json").stat().st_size < 5_000_000
    content = json.loads((folder / "vectors.json").read_text())
    schema = json.loads((folder / content["$schema"]).read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for case in content["cases"]:
        # The validator takes seconds over the samples of the long runs.
        case["phi"], case["y"] = case["phi"][:10], case["y"][:10]
    validator.validate(content)

    case = next(case for case in content["cases"] if case["algorithm"] == "vdf")
    assert set(case) <= set(schema["$defs"]["case"]["properties"])
    for key in case:
        without = {name: value for name, value in case.items() if name != key}
        assert not validator.is_valid(content | {"cases": [without]}), key


def test_shapes_agree_and_only_long_runs_leave_steps_out(cases):
    for case in cases:
        n, p, steps, at = case["n"], case["p"], case["steps"], case["checkpoints"]
        shapes = [np.shape(case[name]) for name in ("theta0", "P0", "phi", "y", "theta", "P")]
        assert shapes == [(n,), (n, n), (steps, p, n), (steps, p), (len(at), n), (len(at), n, n)]
        assert {len(b) for t in case["tolerance"].values() for b in t.values()} == {len(at)}
        assert at == sorted(set(at))
        assert (at[0], at[-1]) == (0, steps - 1)
        assert (len(at) == steps) == (steps <= 200)


def test_float32_holds_every_case_that_has_a_tolerance_for_it(cases):
    for case in cases:
        assert "float64" in case["tolerance"]
        assert ("float32" in case["tolerance"]) != ("-double-" in case["id"])
        if "float32" in case["tolerance"]:
            for value in (np.array(case[name]) for name in INPUTS + PARAMETERS if name in case):
                assert (value.astype(np.float32) == value).all(), case["id"]


@pytest.mark.long
def test_answers_are_those_of_another_engine(cases):
    for case in cases:
        uniform = case["algorithm"] == "rls"
        if case["steps"] > 100:
            continue
        parameters = {name: case[name] for name in ("algorithm", *PARAMETERS) if name in case}
        engine = "rational" if uniform else "mpmath"
        run = rlsproof.reference(*(case[name] for name in INPUTS), **parameters, engine=engine)
        assert (run.theta.tolist(), run.P.tolist()) == (case["theta"], case["P"]), case["id"]


def test_vdf_cases_keep_clear_of_ties_and_of_eps(cases):
    partly_forgetting = 0
    for case in (case for case in cases if case["algorithm"] == "vdf" and case["lam"] < 1):
        run = rlsproof.reference(*map(case.get, INPUTS), algorithm="vdf", eps=case["eps"], bits=128)
        noise = 2.0**-15 if "float32" in case["tolerance"] else 2.0**-36
        assert not any(seen.ambiguity(noise) for seen in run.directions.values()), case["id"]
        partly_forgetting += any(len(set(s.forgotten)) > 1 for s in run.directions.values())
    assert partly_forgetting >= 10
