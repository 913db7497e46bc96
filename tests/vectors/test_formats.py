"""Each format, read by the program that it is for, holds the numbers of the JSON."""

import csv
import subprocess

import numpy as np
import pytest

from rlsproof import vectors
from tests.support import ROOT, need_program

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_csv(folder, cases):
    index = read_csv(folder / "csv" / "cases.csv")
    assert [entry["id"] for entry in index] == [case["id"] for case in cases]
    for entry, case in zip(index, cases, strict=True):
        assert entry["precisions"].split() == list(case["tolerance"])
        for name in ("kind", "catches", "algorithm", "n", "p", "steps", "lam", "eps", "beta"):
            assert entry[name] == str(case.get(name, ""))

        prior, *rows = read_csv(folder / "csv" / f"{case['id']}.csv")
        answered = [row for row in rows if row["theta_0"]]
        assert [int(row["step"]) for row in (prior, *answered)] == [-1, *case["checkpoints"]]
        for name, part, expected in (
            ("theta", [prior], [case["theta0"]]),
            ("P", [prior], [case["P0"]]),
            *((name, rows[:50], case[name][:50]) for name in ("phi", "y")),
            *((name, answered, case[name]) for name in ("theta", "P")),
        ):
            for (k, *at), value in np.ndenumerate(expected):
                assert float(part[k]["_".join(map(str, (name, *at)))]) == value
        for precision, tolerance in case["tolerance"].items():
            for name, bounds in tolerance.items():
                assert [float(row[f"{name}_tol_{precision}"]) for row in answered] == bounds


def test_octave_loads_the_mat_file(folder, cases):
    script = """
    load vectors.mat
    printf("%s %d\\n", format, version);
    by_rows = @(A) permute(A, [3 2 1])(:);
    for c = cases
      printf("%s ", c.id);
      last = reshape(c.phi(end, :, :), c.p, c.n)';
      printf("%.17g ", c.lam, c.eps, c.beta, c.theta0, c.P0, last, c.y(end, :), c.checkpoints);
      printf("%.17g ", by_rows(c.theta), by_rows(c.P), c.tolerance.float64.P);
      printf("%d\\n", isfield(c.tolerance, "float32"));
    end
    """
    command = [need_program("octave-cli"), "--norc", "--no-history", "--eval", script]
    head, *lines = subprocess.check_output(command, cwd=folder, text=True).splitlines()
    assert head == "rlsproof-vectors 1"
    for line, case in zip(lines, cases, strict=True):
        id, *numbers = line.split()
        parts = [case.get(name, []) for name in ("lam", "eps", "beta", "theta0", "P0")]
        parts += [case["phi"][-1], case["y"][-1], case["checkpoints"], case["theta"], case["P"]]
        parts += [case["tolerance"]["float64"]["P"], "float32" in case["tolerance"]]
        assert id == case["id"]
        assert list(map(float, numbers)) == np.concatenate(list(map(np.ravel, parts))).tolist()


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize(
    "compiler", [["gcc", "-std=c99"], ["g++", "-std=c++11", "-x", "c++"]], ids=["C99", "C++"]
)
def test_header(compiler, precision, folder, cases, tmp_path):
    program, source = tmp_path / "dump", ROOT / "tests" / "vectors" / "dump.c"
    flags = [*STRICT, f"-I{folder}", *["-DRLSPROOF_FLOAT32"] * (precision == "float32")]
    command = [need_program(compiler[0]), *compiler[1:], *flags, source, "-o", program]
    subprocess.run(command, check=True)
    lines = subprocess.check_output(program, text=True).splitlines()

    for line, case in zip(lines, (c for c in cases if precision in c["tolerance"]), strict=True):
        text, steps, numbers = line.split("|")
        assert text == "{id}, {algorithm}, {kind}, {catches}".format(**case)
        rows = [case["checkpoints"].index(int(k)) for k in steps.split()]
        assert rows[-1] == len(case["checkpoints"]) - 1
        parts = [case[name] for name in ("n", "p", "steps", "lam")]
        parts += [*(case.get(name, 0) for name in ("order", "eps", "alpha")), case.get("beta", -1)]
        parts += [case[name] for name in ("theta0", "P0", "phi", "y")]
        answers = case["theta"], case["P"], *case["tolerance"][precision].values()
        parts += [np.array(part)[rows] for part in answers]
        expected = np.concatenate(list(map(np.ravel, parts))).astype(precision)
        assert (np.array(numbers.split(), dtype=float) == expected).all(), case["id"]


def test_header_for_uniform_forgetting_in_float_fits_in_32_kib(released, tmp_path):
    uniform = [vector for vector in released if vector.case.problem.method.algorithm == "rls"]
    (tmp_path / "vectors.h").write_text(vectors.files(uniform, ["c"])["vectors.h"])
    (tmp_path / "use.c").write_text('#include "vectors.h"\nconst void *used = rlsproof_vectors;\n')
    command = [need_program("gcc"), "-Os", "-fno-pie", "-DRLSPROOF_FLOAT32", "-c", "use.c"]
    subprocess.run(command, cwd=tmp_path, check=True)
    sizes = subprocess.check_output([need_program("size"), "use.o"], cwd=tmp_path, text=True)
    constant, data, zeroed = map(int, sizes.splitlines()[1].split()[:3])
    assert 10_000 < constant < 32 * 1024
    assert data + zeroed <= 8
