"""The vectors as JSON, CSV and a MATLAB file. Every byte is fixed: no dates, no compression."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files as resources
from typing import Any

import numpy as np

from rlsproof.core.complexes import as_pairs, from_pairs
from rlsproof.core.errors import InputError
from rlsproof.core.precisions import COMPLEX
from rlsproof.core.problem import Problem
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
    is_first_version = identity(vectors)["version"] == 1
    if others.keys() <= set(FIRST_SUITE) and is_first_version:
        return text
    schema = json.loads(text)
    if not is_first_version:
        _widen(schema, vectors[0].case.problem)
    case = schema["$defs"]["case"]
    for name in sorted(others.keys() - set(FIRST_SUITE)):
        case["properties"]["algorithm"]["enum"].append(name)
        for p in others[name].parameters:
            case["properties"].setdefault(p.name, {"type": "number", "description": p.meaning})
        needed = [p.name for p in others[name].parameters if p.usual is not None]
        is_named = {"properties": {"algorithm": {"const": name}}}
        case["allOf"].append({"if": is_named, "then": {"required": needed}})
    return json.dumps(schema, indent=2) + "\n"


def _widen(schema: dict[str, Any], problem: Problem) -> None:
    """For version 2. All the cases of a file have the same kind of data as this one."""
    schema["title"] = schema["title"].replace("version 1", "version 2")
    schema["properties"]["version"]["const"] = 2
    definitions = schema["$defs"]
    fields = definitions["case"]["properties"]
    if problem.is_complex:
        pair = {"type": "array", "minItems": 2, "maxItems": 2, "items": {"type": "number"}}
        definitions["vector"]["items"] = pair | {"description": "[real, imaginary]"}
        fields["tolerance"]["properties"] = {x: {"$ref": "#/$defs/tolerance"} for x in COMPLEX}
    if problem.lams is not None:
        fields["lam"] = {"type": "array", "items": fields["lam"], "description": "[steps]"}
    if problem.weights is not None:
        fields["weights"] = {"$ref": "#/$defs/matrices", "description": "[steps][p][p]"}
        definitions["case"]["required"].append("weights")


def _csv(vectors: Sequence[Vector]) -> Files:
    further, numbers = further_parameters(vectors), identity(vectors)
    index: list[list[Any]] = [[*_SCALARS, "precisions", "version", "suite", *further]]
    for entry in map(Vector.to_dict, vectors):
        entry["lam"] = np.ravel(entry["lam"])[0].item()  # any others are in the case's table
        last = " ".join(entry["tolerance"]), numbers["version"], numbers["suite"]
        index.append([*map(entry.get, _SCALARS), *last, *map(entry.get, further)])
    tables = {"cases": index} | {v.case.id: _case_table(v) for v in vectors}
    return {f"csv/{name}.csv": _csv_text(rows) for name, rows in tables.items()}


def _case_table(vector: Vector) -> list[list[Any]]:
    """A row for each step, after one numbered -1 that holds the prior."""
    problem = vector.case.problem
    phi, y, _, theta0, P0 = problem.arguments()
    weights = None if problem.weights is None else problem.weights.astype(phi.dtype)
    given = {"phi": phi, "y": y, "lam": problem.lams, "weights": weights}
    inputs = {name: array for name, array in given.items() if array is not None}
    columns = inputs | {"theta": vector.theta, "P": vector.P}
    names = [column for name, array in columns.items() for column in _columns(name, array[0])]
    names += [f"{part}_tol_{name}" for name in vector.named_tolerance for part in ("theta", "P")]

    samples = _side_by_side(*inputs.values())
    tolerances = (part for tolerance in vector.tolerance.values() for part in tolerance)
    answers = _side_by_side(vector.theta, vector.P, *tolerances)
    at_step = dict(zip(vector.checkpoints.tolist(), answers, strict=True))
    rows: list[list[Any]] = [
        ["step", *names],
        [-1, *[None] * len(samples[0]), *_side_by_side(theta0[None], P0[None])[0]],
        *([k, *sample, *at_step.get(k, ())] for k, sample in enumerate(samples)),
    ]
    return [row + [None] * (len(rows[0]) - len(row)) for row in rows]


def _columns(name: str, value: Any) -> list[str]:
    """As in phi_0_1, or phi_0_1_re and phi_0_1_im."""
    endings = ("_re", "_im") if np.iscomplexobj(value) else ("",)
    places = ("_".join(map(str, (name, *at))) for at in np.ndindex(value.shape))
    return [place + ending for place in places for ending in endings]


def _side_by_side(*arrays: Any) -> list[list[float]]:
    """A row for each index of their first axis."""
    return list(np.hstack([as_pairs(a).reshape(len(a), -1) for a in arrays]).tolist())


def _csv_text(rows: Iterable[list[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _mat(vectors: Sequence[Vector]) -> Files:
    from scipy.io import savemat

    fields = (*_SCALARS, *_ARRAYS, "tolerance", *further_parameters(vectors))
    problem = vectors[0].case.problem
    fields += ("weights",) * (problem.weights is not None)
    cases = np.empty((1, len(vectors)), dtype=[(name, object) for name in fields])
    for i, entry in enumerate(map(Vector.to_dict, vectors)):
        if problem.is_complex:
            paired = entry.keys() & {*_ARRAYS, "weights"} - {"checkpoints"}
            entry |= {name: from_pairs(np.array(entry[name])) for name in paired}
        cases[0, i] = tuple(_matlab(entry.get(name, [])) for name in fields)
    buffer = io.BytesIO()
    savemat(buffer, _matlab(identity(vectors)) | {"cases": cases}, oned_as="column")
    # SciPy's own opening text has the platform and the time.
    return {"vectors.mat": _MAT_TEXT + buffer.getvalue()[len(_MAT_TEXT) :]}


def _matlab(value: Any) -> Any:
    """Every number as a double, since MATLAB's integers round whatever they are combined with."""
    if isinstance(value, dict):
        return {name: _matlab(part) for name, part in value.items()}
    if isinstance(value, str):
        return value
    return np.array(value, dtype=complex if np.iscomplexobj(value) else float)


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
