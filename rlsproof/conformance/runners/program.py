"""Any program, through standard input and output: one process to a case."""

import math
import os
import re
import subprocess
import tempfile
from typing import IO

import numpy as np

from rlsproof.conformance.contract import PLAIN, Contract
from rlsproof.conformance.model import NoOutput
from rlsproof.conformance.runners.process import CHUNK_BYTES, Child, timed_out
from rlsproof.conformance.runners.statuses import could_not_start
from rlsproof.core.complexes import as_pairs, from_pairs
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Output, Problem

SKIP_STATUS = 77
_BYTES_PER_NUMBER = 400  # %f spends 316 on the largest double


def encode(problem: Problem, contract: Contract = PLAIN) -> str:
    """The standard input for a problem, in the shortest decimals that read back exactly."""
    phi, y, lam, theta0, P0 = contract.arguments(problem)
    # eps has its place whatever the algorithm. Other parameters follow, with -1 for none.
    values = contract.parameters(problem)
    head = [problem.n, problem.p, problem.steps, float(np.ravel(lam)[0]), values.pop("eps", 0) or 0]
    head += [-1 if value is None else value for value in values.values()]
    each_step = (a for a in (phi, y, lam, contract.weights(problem)) if isinstance(a, np.ndarray))
    samples = np.hstack([as_pairs(a).reshape(problem.steps, -1) for a in each_step]).tolist()
    lines = [head, *(as_pairs(a).ravel().tolist() for a in (theta0, P0)), *samples]
    return "".join(" ".join(map(repr, line)) + "\n" for line in lines)


def decode(text: str, problem: Problem, contract: Contract = PLAIN) -> Output | NoOutput:
    """The output of a program: a line for each step, with theta and perhaps P."""
    n, steps, shape = problem.n, contract.rows(problem), contract.row_shape(problem)
    name, parts = "theta" if contract.gives_theta else contract.returns, 1 + contract.is_complex
    size = math.prod(shape)
    width, with_P = parts * size, parts * (size + n * n * contract.gives_theta)
    lines = [words for line in text.splitlines() if (words := line.split())]
    rows = []
    for number, words in enumerate(lines, 1):
        try:
            rows.append([_number(word) for word in words])
        except (ValueError, OverflowError):
            return _bad(f"line {number} of its output is not numbers: {' '.join(words)[:80]!r}")
        if len(words) not in (width, with_P) or len(words) != len(lines[0]):
            return _bad(
                f"line {number} of its output has {len(words)} numbers; every line needs "
                f"{width} ({name})"
                + f", or every line {with_P} (theta, then P)" * (with_P > width)
                + ", with each complex number as real, then imaginary" * contract.is_complex
            )
    if len(rows) != steps:
        advice = "one after each sample" if contract.returns != "final" else "the final θ alone"
        if len(rows) == 1:
            advice += ", or give --returns final"
        return _bad(f"it printed {len(rows)} lines for {problem.steps} steps; print {advice}")
    table = np.array(rows)
    table = from_pairs(table.reshape(steps, -1, 2)) if contract.is_complex else table
    P = table[:, size:].reshape(steps, n, n) if table.shape[1] > size else None
    values = table[:, :size].reshape(steps, *shape)
    return contract.output(problem, values, P, decimals=_fixed_decimals(lines[:20]))


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        if re.fullmatch(r"[-+]?nan\(\w*\)", word, re.IGNORECASE):
            return float("nan")
        if "0x" not in word.lower():
            raise
        return float.fromhex(word)


def _fixed_decimals(lines: list[list[str]]) -> int | None:
    matches = [re.fullmatch(r"[-+]?\d+\.(\d{2,})", word) for words in lines for word in words]
    places = {len(match[1]) if match else None for match in matches}
    return places.pop() if len(places) == 1 else None


def _bad(message: str) -> NoOutput:
    return NoOutput("bad-output", message)


class Program:
    """A shell command, which is started afresh for each problem."""

    def __init__(self, command: str, timeout: float, contract: Contract) -> None:
        if not command.strip():
            raise InputError("the command is empty")
        self._command, self._timeout, self._contract = command, timeout, contract
        self._has_started = False

    def __call__(self, problem: Problem) -> Output | NoOutput:
        n, steps = problem.n, problem.steps
        numbers = steps * (math.prod(self._contract.row_shape(problem)) + n * n)
        limit = CHUNK_BYTES + numbers * (1 + self._contract.is_complex) * _BYTES_PER_NUMBER
        printed = bytearray()

        def read(pipe: IO[bytes]) -> None:
            # Returning closes the pipe, which ends most floods at once.
            while len(printed) <= limit and (chunk := os.read(pipe.fileno(), CHUNK_BYTES)):
                printed.extend(chunk)

        with tempfile.TemporaryFile() as stdin:
            stdin.write(encode(problem, self._contract).encode())
            stdin.seek(0)
            child = Child(self._command, stdin, read)
            try:
                status = child.process.wait(self._timeout)
            except subprocess.TimeoutExpired:
                return timed_out(self._timeout)
            finally:
                child.stop()

        if not self._has_started and could_not_start(self._command, status, child.last_words()):
            raise InputError(f"cannot run {self._command!r}{child.last_words()}")
        self._has_started = True
        if len(printed) > limit:
            start = printed[:40].decode(errors="replace")
            return _bad(f"it printed far more than {steps} lines of numbers, starting {start!r}")
        if status == SKIP_STATUS:
            return NoOutput("skipped", f"it exited with status {SKIP_STATUS}{child.last_words()}")
        return (
            child.death()
            if status
            else decode(printed.decode(errors="replace"), problem, self._contract)
        )
