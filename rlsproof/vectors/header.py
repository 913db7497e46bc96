"""The vectors as a C header, with fewer checkpoints and a long run's samples only once."""

import json
import textwrap
from collections.abc import Sequence
from importlib.resources import files
from string import Template

import numpy as np

from rlsproof.core.complexes import as_pairs
from rlsproof.core.exact import Array
from rlsproof.vectors.model import Tolerance, Vector, further_parameters, identity

_ENTRIES = 30  # of theta and P that a short case keeps, unless two checkpoints take more
_PRECISION = {
    "float32": "#ifndef RLSPROOF_FLOAT32\n#define RLSPROOF_FLOAT32\n#endif\n",
    "float64": '#ifdef RLSPROOF_FLOAT32\n#error "these vectors are for float64 only"\n#endif\n',
}
_COMPLEX = """\
/* The data are complex. Each entry of theta0, P0, phi, y, theta, P and any weights is two reals:
 * real, then imaginary. A tolerance bounds the modulus of the error. */
#define RLSPROOF_COMPLEX

"""
_VARYING = {
    "lams": "    const rlsproof_real *lams;           /* [period]; lam is the first */\n",
    "weights": "    const rlsproof_real *weights;        /* [period][p][p] */\n",
}


def thinned(vector: Vector) -> Vector:
    """A long run as it is, and a short one at evenly spaced steps from the first to the last."""
    n, steps = vector.case.problem.n, len(vector.checkpoints)
    count = max(_ENTRIES // (n + n * n), 2)
    if vector.is_long or count >= steps:
        return vector
    return vector.rows(np.arange(count) * (steps - 1) // (count - 1))


def as_header(vectors: Sequence[Vector]) -> str:
    precisions = {name for vector in vectors for name in vector.tolerance}
    names = [f"rlsproof_{i}" for i in range(len(vectors))]
    pairs = list(zip(map(thinned, vectors), names, strict=True))
    further = further_parameters(vectors)
    template = Template((files(__package__) / "vectors.h.in").read_text(encoding="utf-8"))
    return template.substitute(
        identity(vectors),
        further="".join(f"    rlsproof_real {name};\n" for name in further)
        + "".join(_VARYING[name] for name in _each_step(vectors[0])),
        precision=_COMPLEX * vectors[0].case.problem.is_complex
        + (_PRECISION[precisions.pop()] if len(precisions) == 1 else ""),
        max_n=max(vector.case.problem.n for vector in vectors),
        arrays="\n".join(_guarded(vector, _arrays(vector, name)) for vector, name in pairs),
        entries="".join(_guarded(vector, _entry(vector, name, further)) for vector, name in pairs),
    )


def _guarded(vector: Vector, text: str) -> str:
    return text if "float32" in vector.tolerance else f"#ifndef RLSPROOF_FLOAT32\n{text}#endif\n"


def _period(vector: Vector) -> int:
    return vector.case.period or vector.case.problem.steps


def _reals(vector: Vector) -> dict[str, Array]:
    phi, y, _, theta0, P0 = vector.case.problem.head(_period(vector)).arguments()
    return {"theta0": theta0, "P0": P0, "phi": phi, "y": y, "theta": vector.theta, "P": vector.P}


def _each_step(vector: Vector) -> dict[str, Array]:
    """The further arrays that its samples bring."""
    problem = vector.case.problem
    arrays = {name: getattr(problem, name) for name in _VARYING}
    return {name: array[: _period(vector)] for name, array in arrays.items() if array is not None}


def _arrays(vector: Vector, name: str) -> str:
    text = f"/* {vector.case.id} */\n"
    text += _array("unsigned short", f"{name}_checkpoints", vector.checkpoints)
    arrays = _reals(vector) | _each_step(vector)
    text += "".join(_array("rlsproof_real", f"{name}_{k}", as_pairs(x)) for k, x in arrays.items())
    tolerances = {precision: _tolerances(name, t) for precision, t in vector.tolerance.items()}
    if len(tolerances) == 1:
        return text + "".join(tolerances.values())
    return text + "#ifdef RLSPROOF_FLOAT32\n{float32}#else\n{float64}#endif\n".format(**tolerances)


def _tolerances(name: str, tolerance: Tolerance) -> str:
    parts = tolerance._asdict().items()
    return "".join(_array("rlsproof_real", f"{name}_{part}_tol", x) for part, x in parts)


def _array(type: str, name: str, values: Array) -> str:
    numbers = ", ".join(map(repr, values.ravel().tolist()))
    return _wrapped(f"static const {type} {name}[] = {{{numbers}}};", "")


def _entry(vector: Vector, name: str, further: list[str]) -> str:
    case, problem, method = vector.case, vector.case.problem, vector.case.problem.method
    texts = ", ".join(map(json.dumps, (case.id, case.catches, method.algorithm)))
    sizes = problem.n, problem.p, problem.steps, _period(vector), len(vector.checkpoints)
    beta = -1 if method.beta is None else method.beta
    lam = problem.lam if problem.lams is None else problem.lams[0]
    parameters = map(float, (lam, method.eps or 0, method.alpha or 0, beta))
    arrays = (f"{name}_{part}" for part in ("checkpoints", *_reals(vector), "theta_tol", "P_tol"))
    fields = (int(case.kind == "must-pass"), *sizes, method.order or 0, *parameters, *arrays)
    fields += tuple(float(getattr(method, key) or 0) for key in further)
    fields += tuple(f"{name}_{part}" for part in _each_step(vector))
    return f"    {{{texts},\n" + _wrapped(", ".join(map(str, fields)) + "},", "     ")


def _wrapped(text: str, indent: str) -> str:
    rest = indent or "    "
    return (
        textwrap.fill(
            text, 100, initial_indent=indent, subsequent_indent=rest, break_on_hyphens=False
        )
        + "\n"
    )
