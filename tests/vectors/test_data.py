"""The vectors for complex data, weights and a lam for each step."""

import csv
import hashlib
import json
import subprocess
from functools import cache

import jsonschema
import numpy as np
import pytest
from scipy.io import loadmat

from rlsproof import vectors
from rlsproof.core.files import write_files
from tests.catalogue.data import FAULTY, RELATIVES, RIGHT, options
from tests.support import need_program

pytestmark = pytest.mark.no_cover
INPUTS = ("phi", "y", "lam", "theta0", "P0", "weights")
# Never update these. Leave a case as it is, and add one under a new id.
PINNED = {
    "complex": "a309e7132bc8f08a",
    "weights": "40c141b957892633",
    "lams": "19ea010827972919",
    "all": "b37d167112d46658",
}
PRINT_LAST = r"""
#include <stdio.h>
#include "vectors.h"
int main(void) {
    const rlsproof_vector *v = &rlsproof_vectors[RLSPROOF_VECTOR_COUNT - 1];
    const rlsproof_real *arrays[] = {v->phi, v->lams, v->weights, v->theta};
    int sizes[] = {2 * v->period * v->p * v->n, v->period, 2 * v->period * v->p * v->p, 2 * v->n};
#ifdef RLSPROOF_COMPLEX
    for (int a = 0; a < 4; a++)
        for (int i = 0; i < sizes[a]; i++)
            printf("%.17g ", arrays[a][i]);
#endif
}
"""


@cache
def suite(kind, precision="float64", algorithm=None):
    return vectors.suite(algorithm=algorithm, **options(kind, precision))


def read(kind, precision="float64"):
    text = vectors.files(suite(kind, precision), ["json"])["vectors.json"]
    return json.loads(text)["cases"]


def passes(code, case, parameter=None):
    """As a reader of the JSON would test it."""
    ((precision, tolerance),) = case["tolerance"].items()

    def array(name, dtype=precision):
        values = np.array(case[name])
        if name == "lam":
            return values.astype(np.finfo(dtype).dtype)
        return (values @ [1, 1j] if "complex" in precision else values).astype(dtype)

    arguments = [array(name) for name in INPUTS if name in case]
    arguments[5:5] = [case[parameter]] if parameter else []
    result = code(*arguments)
    pairs = zip(("theta", "P"), result if isinstance(result, tuple) else [result], strict=False)
    errors = {x: abs(got[case["checkpoints"]] - array(x, complex)) for x, got in pairs}
    return all((e.reshape(len(e), -1).max(axis=1) <= tolerance[x]).all() for x, e in errors.items())


@pytest.mark.long
@pytest.mark.parametrize("kind", PINNED)
def test_released_cases_keep_their_bytes_and_catch_the_faults(kind):
    cases = read(kind)
    assert hashlib.sha256(json.dumps(cases).encode()).hexdigest()[:16] == PINNED[kind]
    short = [case for case in cases if case["steps"] < 100]
    for own, id, code in FAULTY:
        assert own != kind or not all(passes(code, case) for case in short), id


@pytest.mark.long
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_right_forms_pass(precision):
    for case in read("all", precision):
        names = RIGHT if case["steps"] < 100 else ["potter"]
        assert [name for name in names if not passes(RIGHT[name], case)] == [], case["id"]


def test_every_format_holds_the_same_numbers(tmp_path):
    write_files(
        {tmp_path / x: y for x, y in vectors.files(suite("all", algorithm="kalman")).items()}
    )
    content = json.loads((tmp_path / "vectors.json").read_text())
    schema = json.loads((tmp_path / content["$schema"]).read_text())
    jsonschema.validate(content | {"cases": content["cases"][-1:]}, schema)
    assert all(passes(RELATIVES["kalman"], case, "q") for case in content["cases"])
    last = content["cases"][-1]
    assert (content["version"], last["id"]) == (
        2,
        "kalman-lams-weights-general-complex-varying-lam-weights",
    )

    mat = loadmat(tmp_path / "vectors.mat", simplify_cells=True)["cases"][-1]
    for name in ("phi", "y", "theta0", "P0", "weights", "theta", "P"):
        assert np.array_equal(mat[name], np.array(last[name]) @ [1, 1j])
    assert mat["lam"].tolist() == last["lam"]

    prior, *rows = csv.DictReader((tmp_path / f"csv/{last['id']}.csv").read_text().splitlines())
    assert float(prior["P_0_1_im"]) == last["P0"][0][1][1]
    assert [float(row["lam"]) for row in rows] == last["lam"]
    assert float(rows[2]["weights_1_0_im"]) == last["weights"][2][1][0][1]
    assert float(rows[-1]["theta_2_re"]) == last["theta"][-1][2][0]
    assert float(rows[-1]["P_tol_complex128"]) == last["tolerance"]["complex128"]["P"][-1]

    (tmp_path / "last.c").write_text(PRINT_LAST)
    subprocess.run([need_program("gcc"), "-Wall", "-Werror", "last.c"], cwd=tmp_path, check=True)
    printed = subprocess.check_output(tmp_path / "a.out").split()
    arrays = last["phi"], last["lam"], last["weights"], last["theta"][0]
    assert list(map(float, printed)) == [x for array in arrays for x in np.ravel(array)]
