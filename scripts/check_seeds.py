"""Show that the checker accuses no right form, whatever the seed and whatever the code takes.

Run from the repository's root: python -m scripts.check_seeds [SEEDS [FIRST [MODE...]]]

Each seed is tried in each mode of tests/catalogue/modes.py, and with no options ("plain"). The
precision alternates, and the right forms take turns. At every fifth seed, one of them takes the
long runs too.
"""

import sys
from collections import Counter
from importlib import import_module
from itertools import product

import rlsproof
from rlsproof.core.precisions import PRECISIONS
from scripts.timing import size

FORMS_A_SEED = 4
LONG_EVERY = 5  # seeds; it shares no factor with the two precisions or the 19 forms


def main(seeds: int = 100, first: int = 0, *chosen: str) -> int:
    # By name, because the tests carry no types.
    catalogue, modes = import_module("tests.catalogue"), import_module("tests.catalogue.modes")
    brief = import_module("tests.conformance.helpers").brief
    every = {"plain": ({}, modes.unchanged), **modes.MODES}
    forms = list(catalogue.RIGHT)
    seeds, names = size((seeds, chosen or every), small=(1, ["plain"]))
    verdicts = Counter[str]()
    for seed, mode in product(range(first, first + seeds), names):
        options, make = every[mode]
        precision = PRECISIONS[seed % 2]
        for turn in range(FORMS_A_SEED):
            name = forms[(seed * FORMS_A_SEED + turn) % len(forms)]
            code = make(catalogue.RIGHT[name])
            code = code if turn == seed % LONG_EVERY == 0 else brief(code)
            report = rlsproof.check(code, precision=precision, seed=seed, **options)
            is_slandered = report.stability == "fragile" and name not in catalogue.FRAGILE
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
