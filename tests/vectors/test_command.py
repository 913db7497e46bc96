import json
import subprocess

import pytest

from tests.catalogue.directional import RIGHT
from tests.support import need_program
from tests.vectors.consumer import failures


@pytest.fixture
def written(cli, tmp_path):
    def write(*options):
        status, out, err = cli("vectors", "--out", tmp_path, *options)
        assert (status, err) == (0, "")
        assert f"wrote {tmp_path / 'vectors.json'}" in out
        return json.loads((tmp_path / "vectors.json").read_text())["cases"]

    return write


def test_algorithm_selects_released_cases_and_all_formats_are_written(written, cases, tmp_path):
    assert written("--algorithm", "cao") == [case for case in cases if case["algorithm"] == "cao"]
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"vectors.json", "vectors.schema.json", "vectors.h", "vectors.mat", "csv"}


@pytest.mark.parametrize(("precision", "size"), [("float32", 4), ("float64", 8)])
def test_precision_keeps_only_its_tolerances(precision, size, written, cases, tmp_path):
    formats = "--format", "json", "--format", "c"
    assert written("--algorithm", "cao", "--precision", precision, *formats) == [
        case | {"tolerance": {precision: case["tolerance"][precision]}}
        for case in cases
        if case["algorithm"] == "cao"
    ]
    assert not (tmp_path / "csv").exists()
    source = f'#include "vectors.h"\nchar fits[sizeof(rlsproof_real) == {size} ? 1 : -1];\n'
    command = [need_program("gcc"), "-fsyntax-only", "-xc", "-"]
    subprocess.run(command, input=source, text=True, cwd=tmp_path, check=True)


@pytest.mark.long
def test_n_and_lam_remake_the_cases_under_ids_of_their_own(written):
    cases = written("--algorithm", "kreisselmeier", "--n", 4, "--lam", 0.98, "--format", "json")
    assert len(cases) == 10
    for case in cases:
        assert (case["n"], case["lam"]) == (4, 0.98)
        assert case["id"].endswith("-n4-lam0.98")
        assert "float32" in case["tolerance"]
    for precision in ("float64", "float32"):
        function = RIGHT["kreisselmeier"]["covariance"]
        assert not list(failures(function, cases, "kreisselmeier", precision))


def test_nothing_is_overwritten_without_force(cli, written, tmp_path):
    (tmp_path / "vectors.h").write_text("mine")
    status, _, err = cli("vectors", "--out", tmp_path, "--algorithm", "cao", "--n", 1)
    assert (status, "--force" in err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    written("--algorithm", "cao", "--n", 1, "--force")
    assert "rlsproof_vectors" in (tmp_path / "vectors.h").read_text()


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("format", "xml"),
        ("algorithm", "lms"),
        ("precision", "half"),
        ("n", "0"),
        ("n", "33"),
        ("lam", "0.0001"),
        ("lam", "1.5"),
        ("lam", "nan"),
    ],
)
def test_bad_option_is_named(option, value, cli, tmp_path):
    status, out, err = cli("vectors", "--out", tmp_path / "new", f"--{option}", value)
    assert (status, out) == (2, "")
    assert err.startswith(f"rlsproof: {option} ")
    assert not (tmp_path / "new").exists()
