"""Show that the checker accuses no right form, whatever the seed.

Run from the repository's root: python -m scripts.check_seeds [SEEDS [FIRST]]

At each seed, in both precisions, every right form of the catalogue takes every short case. The long
runs go to one form and one precision a seed, in turn.
"""

import sys
from collections import Counter
from importlib import import_module
from itertools import product

from rlsproof.conformance.cases import suite
from rlsproof.conformance.compare import excess
from rlsproof.conformance.judging import judge
from rlsproof.conformance.runners import open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.core.precisions import PRECISIONS
from scripts.timing import size

SHORT_RUN = 150


def main(seeds: int = 100, first: int = 0) -> int:
    catalogue = import_module("tests.catalogue")  # by name, because the tests carry no types
    forms = list(catalogue.RIGHT)
    seeds, forms = size((seeds, forms), small=(1, forms[:2]))
    turns = list(product(forms, PRECISIONS))
    statuses = Counter[str]()
    closest = (0.0, "")
    for seed in range(first, first + seeds):
        for precision in PRECISIONS:
            cases = suite(Settings(precision, seed=seed))
            for name in forms:
                takes_long_runs = (name, precision) == turns[seed % len(turns)]
                with open_runner(catalogue.RIGHT[name], precision=precision) as run:
                    outcomes = [
                        judge(case, run)
                        for case in cases
                        if takes_long_runs or case.problem.steps <= SHORT_RUN
                    ]
                for o in outcomes:
                    place = f"{name}, {o.case.id}, {precision}, seed {seed}"
                    accused = o.status == "failed" or (
                        o.status == "fragile" and name not in catalogue.FRAGILE
                    )
                    statuses["accused" if accused else o.status] += 1
                    if accused:
                        print(f"{o.status}: {place}", flush=True)
                    elif o.output and o.case.kind == "must-pass":
                        share = excess(o.output, expect(o.case).for_any_form()).max()
                        closest = max(closest, (share, place))
        print(f"seed {seed}: {statuses['accused']} accused so far", file=sys.stderr)
    print(f"{len(forms)} forms, {seeds} seeds, {statuses.total()} runs: {dict(statuses)}")
    print(f"largest error in a must-pass case: {closest[0]:.2f} of its tolerance ({closest[1]})")
    return 1 if statuses["accused"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
