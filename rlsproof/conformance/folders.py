"""Cases and results as files, for code that cannot be started from here.

DIR/<id>.in is a case in the standard-input format, and DIR/<id>.out what a program would print for
it. DIR/cases.json is a file of saved cases, which says what was written, when, and for what code.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rlsproof.conformance import saved
from rlsproof.conformance.branches import whole_suite
from rlsproof.conformance.fragility import stronger_twin
from rlsproof.conformance.model import Case, NoOutput, Outcome
from rlsproof.conformance.runners.program import decode, encode
from rlsproof.conformance.settings import Settings
from rlsproof.core.errors import InputError
from rlsproof.core.files import write_files
from rlsproof.core.problem import Output, Problem, Spec

MANIFEST = "cases.json"
_TWIN = "-stronger"


def write_cases(folder: Path, settings: Settings, *, force: bool) -> int:
    """Write the whole suite, and return the number of cases to run."""
    written, cases = time.time(), whole_suite(settings)
    inputs = {folder / f"{id}.in": encode(p, settings.contract) for id, p in _problems(cases)}
    extra = {"written": written, "free_parameters": settings.free_parameters}
    write_files(inputs | {folder / MANIFEST: saved.dumps(cases, settings, **extra)}, force=force)
    return len(inputs)


def _problems(cases: Sequence[Case]) -> Iterator[tuple[str, Problem]]:
    """A long run has a twin, which tells an overflow from a fault that counts steps."""
    for case in cases:
        yield case.id, case.problem
        if twin := stronger_twin(case):
            yield case.id + _TWIN, twin


class Results:
    """A runner that can answer only for the cases that were written."""

    def __init__(self, folder: Path, spec: Spec | None = None) -> None:
        if not (folder / MANIFEST).is_file():
            raise InputError(
                f"{folder} has no {MANIFEST}; write the cases with --write-cases first"
            )
        stored = saved.read(folder / MANIFEST, spec)
        self.cases, self.settings = stored.cases, stored.settings
        self._folder, self._written = folder, stored.written
        self._unterminated: set[str] = set()
        self._results = [(id, p, self._read(id, p)) for id, p in _problems(self.cases)]
        if all(result is None for _, _, result in self._results):
            raise InputError(
                f"{folder} has no results; write what the code gives for ID.in to ID.out"
            )

    def __call__(self, problem: Problem) -> Output | NoOutput:
        for id, stored, result in self._results:
            if problem is stored:
                return result or NoOutput("skipped", "its .out file is missing")
            steps = problem.steps
            if (
                result
                and id.endswith(_TWIN)
                and result.returns != "final"
                and _starts(stored, problem)
            ):
                others = tuple(column[:steps] for column in result.other_columns)
                P = None if result.P is None else result.P[:steps]
                return replace(result, theta=result.theta[:steps], P=P, other_columns=others)
        return NoOutput("skipped", "only the cases that were written can be run")

    def require_whole(self, outcomes: Sequence[Outcome]) -> None:
        """A file that was cut inside its last number has the right shape, and a wrong last row."""
        for outcome in outcomes:
            case, mismatch = outcome.case, outcome.mismatch
            if (
                case.id in self._unterminated
                and mismatch
                and mismatch.step == case.problem.steps - 1
            ):
                raise InputError(
                    f"{self._folder / case.id}.out looks cut short: its last line is wrong and has "
                    "no line end. Write it again, with a line end after every line"
                )

    def _read(self, id: str, problem: Problem) -> Output | None:
        case_file, path = (self._folder / f"{id}{ending}" for ending in (".in", ".out"))
        contract = self.settings.contract
        try:
            if not path.exists():
                return None
            if case_file.exists() and _text(case_file).split() != encode(problem, contract).split():
                raise InputError(
                    f"{case_file} is not the case that was written; write the cases again"
                )
            if path.stat().st_mtime < self._written:
                raise InputError(
                    f"{path} is older than the cases, so it is the result of other ones. Run the "
                    "code on the cases again"
                )
            text = _text(path)
        except OSError as error:
            raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
        result = decode(text.replace(",", " "), problem, contract)
        if isinstance(result, NoOutput):
            raise InputError(
                f"{path} is cut short or is not the result of {case_file.name}: {result.message}. "
                "To skip a case, leave its .out file out"
            )
        if not text.endswith(("\n", "\r")):
            self._unterminated.add(id)
        return result


def _text(path: Path) -> str:
    """Windows' shells and editors may write UTF-16, or a byte-order mark."""
    data = path.read_bytes()
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def _starts(whole: Problem, part: Problem) -> bool:
    arrays = (part.phi, whole.phi[: part.steps]), (part.y, whole.y[: part.steps])
    return part.lam == whole.lam and all(np.array_equal(*pair) for pair in arrays)
