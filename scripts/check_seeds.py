"""Show that the checker accuses no right form, whatever the seed and whatever the code takes.

Run from the repository's root: python -m scripts.check_seeds [SEEDS [FIRST [MODE...]]]

Each seed is tried in each mode of tests/catalogue/modes.py, and with no options ("plain"). The
precision alternates, and the right forms take turns. At every fifth seed, one of them takes the
long runs too.

The modes "complex", "weights", "lams" and "all" give those kinds of data to the forms in
tests/catalogue/data.py. "all+modes" adds one of that file's modes, or algorithms, to each check.
The modes "kalman", "ridge" and "trace-cap" check every form in tests/catalogue/variants.py.
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from itertools import product
from typing import Any

import rlsproof
from rlsproof.core.precisions import PRECISIONS
from scripts.timing import size

FORMS_A_SEED = 4
LONG_EVERY = 5  # seeds; it shares no factor with the two precisions or the numbers of forms
MIXED = "all+modes"

# By name, because the tests carry no types.
catalogue, modes, data = (import_module(f"tests.catalogue{x}") for x in ("", ".modes", ".data"))
variants = import_module("tests.catalogue.variants")
REAL = {"plain": ({}, modes.unchanged), **modes.MODES}
MODES = (*REAL, *data.KINDS, MIXED, *variants.RIGHT)


def checks(seed: int, mode: str) -> Iterator[tuple[str, Any, dict[str, Any], bool]]:
    """For each form whose turn it is: its name, the code, the options and whether it is fragile."""
    if mode in variants.RIGHT:
        yield from variants.checks(seed, mode)
        return
    source = catalogue if mode in REAL else data
    forms, precision = list(source.RIGHT), PRECISIONS[seed % 2]
    for turn in range(seed * FORMS_A_SEED, (seed + 1) * FORMS_A_SEED):
        name = forms[turn % len(forms)]
        code, (options, make) = source.RIGHT[name], REAL.get(mode, REAL["plain"])
        is_fragile, kind = name in source.FRAGILE, mode
        if mode == MIXED:
            extras = [*data.MODES, *data.RELATIVES]
            extra = random.Random(turn).choice(extras)
            options, make = data.MODES.get(extra, ({"algorithm": extra}, make))
            name, code = f"{name}, {extra}", data.RELATIVES.get(extra, code)
            kind = "complex" if "lam" in options else "all"
        given = {"precision": precision} if mode in REAL else data.options(kind, precision)
        yield name, make(code), options | given, is_fragile


def main(seeds: int = 100, first: int = 0, *chosen: str) -> int:
    brief = import_module("tests.conformance.helpers").brief
    seeds, names = size((seeds, chosen or MODES), small=(1, ["plain"]))
    verdicts = Counter[str]()
    for seed, mode in product(range(first, first + seeds), names):
        most = [variants.CROSSING_STEPS] if mode in variants.RIGHT else []
        for turn, (name, code, options, is_fragile) in enumerate(checks(seed, mode)):
            code = code if turn == seed % LONG_EVERY == 0 else brief(code, *most)
            report, precision = rlsproof.check(code, seed=seed, **options), options["precision"]
            is_slandered = report.stability == "fragile" and not is_fragile
            verdict = "accused" if report.verdict == "wrong" or is_slandered else report.verdict
            verdicts[verdict] += 1
            if verdict != "correct":
                why = [(f.cases, f.message) for f in report.findings] or report.notes
                print(f"{verdict}: {name}, {mode}, {precision}, seed {seed}: {why}", flush=True)
    print(f"{seeds} seeds, {len(names)} modes, {verdicts.total()} checks: {dict(verdicts)}")
    return 1 if verdicts["accused"] else 0


if __name__ == "__main__":
    numbers = list(map(int, sys.argv[1:3]))
    sys.exit(main(*numbers, *sys.argv[3:]))  # type: ignore[arg-type]
