"""The vectors as JSON, CSV and a MATLAB file. Every byte is fixed: no dates, no compression."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files as resources
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.vectors.header import as_header
from rlsproof.vectors.model import (
    FIRST_PARAMETERS,
    FIRST_SUITE,
    Vector,
    further_parameters,
    identity,
)

Files = dict[str, str | bytes]

_SCHEMA = "vectors.schema.json"
_SCALARS = ("id", "kind", "catches", "algorithm", "n", "p", "steps", "lam", *FIRST_PARAMETERS)
_ARRAYS = ("theta0", "P0", "phi", "y", "checkpoints", "theta", "P")
_MAT_TEXT = b"MATLAB 5.0 MAT-file, rlsproof vectors".ljust(116)


def _json(vectors: Sequence[Vector]) -> Files:
    """A line to each case, so that a diff shows which one changed."""
    head = json.dumps({"$schema": _SCHEMA, **identity(vectors)}).removesuffix("}")
    lines = (json.dumps(v.to_dict(), separators=(",", ":"), allow_nan=False) for v in vectors)
    body = ",\n".join(lines)
    return {
        "vectors.json": f'{head}, "cases": [\n{body}\n]}}\n',
        _SCHEMA: _schema(vectors),
    }


def _schema(vectors: Sequence[Vector]) -> str:
    """The first suite's, with any other algorithm that is among these added."""
    text = (resources(__package__) / _SCHEMA).read_text(encoding="utf-8")
    others = {v.case.algorithm.name: v.case.algorithm for v in vectors}
    if others.keys() <= set(FIRST_SUITE):
        return text
    schema = json.loads(text)
    case = schema["$defs"]["case"]
    for name in sorted(others.keys() - set(FIRST_SUITE)):
        case["properties"]["algorithm"]["enum"].append(name)
        for p in others[name].parameters:
            case["properties"].setdefault(p.name, {"type": "number", "description": p.meaning})
        needed = [p.name for p in others[name].parameters if p.usual is not None]
        is_named = {"properties": {"algorithm": {"const": name}}}
        case["allOf"].append({"if": is_named, "then": {"required": needed}})
    return json.dumps(schema, indent=2) + "\n"


def _csv(vectors: Sequence[Vector]) -> Files:
    further, numbers = further_parameters(vectors), identity(vectors)
    index: list[list[Any]] = [[*_SCALARS, "precisions", "version", "suite", *further]]
    for entry in map(Vector.to_dict, vectors):
        last = " ".join(entry["tolerance"]), numbers["version"], numbers["suite"]
        index.append([*map(entry.get, _SCALARS), *last, *map(entry.get, further)])
    tables = {"cases": index} | {v.case.id: _case_table(v) for v in vectors}
    return {f"csv/{name}.csv": _csv_text(rows) for name, rows in tables.items()}


def _case_table(vector: Vector) -> list[list[Any]]:
    """A row for each step, after one numbered -1 that holds the prior."""
    problem = vector.case.problem
    n, p = problem.n, problem.p
    shapes = {"phi": (p, n), "y": (p,), "theta": (n,), "P": (n, n)}
    names = ["_".join(map(str, (name, *at))) for name, s in shapes.items() for at in np.ndindex(s)]
    names += [f"{part}_tol_{name}" for name in vector.tolerance for part in ("theta", "P")]

    samples = np.hstack([problem.phi.reshape(problem.steps, -1), problem.y]).tolist()
    tolerances = (part for tolerance in vector.tolerance.values() for part in tolerance)
    answers = np.column_stack([vector.theta, vector.P.reshape(-1, n * n), *tolerances])
    at_step = dict(zip(vector.checkpoints.tolist(), answers.tolist(), strict=True))
    rows: list[list[Any]] = [
        ["step", *names],
        [-1, *[None] * (p * n + p), *problem.theta0.tolist(), *problem.P0.ravel().tolist()],
        *([k, *sample, *at_step.get(k, ())] for k, sample in enumerate(samples)),
    ]
    return [row + [None] * (len(rows[0]) - len(row)) for row in rows]


def _csv_text(rows: Iterable[list[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _mat(vectors: Sequence[Vector]) -> Files:
    from scipy.io import savemat

    fields = (*_SCALARS, *_ARRAYS, "tolerance", *further_parameters(vectors))
    cases = np.empty((1, len(vectors)), dtype=[(name, object) for name in fields])
    for i, entry in enumerate(map(Vector.to_dict, vectors)):
        cases[0, i] = tuple(_matlab(entry.get(name, [])) for name in fields)
    buffer = io.BytesIO()
    savemat(buffer, _matlab(identity(vectors)) | {"cases": cases}, oned_as="column")
    # SciPy's own opening text has the platform and the time.
    return {"vectors.mat": _MAT_TEXT + buffer.getvalue()[len(_MAT_TEXT) :]}


def _matlab(value: Any) -> Any:
    """Every number as a double, since MATLAB's integers round whatever they are combined with."""
    if isinstance(value, dict):
        return {name: _matlab(part) for name, part in value.items()}
    return value if isinstance(value, str) else np.array(value, dtype=np.float64)


# Each format's main file, and what makes its files.
FORMATS: dict[str, tuple[str, Callable[[Sequence[Vector]], Files]]] = {
    "json": ("vectors.json", _json),
    "csv": ("csv/cases.csv", _csv),
    "c": ("vectors.h", lambda vectors: {"vectors.h": as_header(vectors)}),
    "mat": ("vectors.mat", _mat),
}


def main_file(format: str) -> str:
    if format not in FORMATS:
        raise InputError(f"format is {format!r}; use one of {', '.join(FORMATS)}")
    return FORMATS[format][0]


def files(vectors: Sequence[Vector], formats: Iterable[str] = FORMATS) -> Files:
    """The contents of each file, by its name within the folder."""
    return {name: text for key in formats for name, text in FORMATS[key][1](vectors).items()}
