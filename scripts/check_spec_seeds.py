"""Show that no right port of a spec is accused, and that a constant off by 1e-6 is caught.

Run from the repository's root: python -m scripts.check_spec_seeds [SEEDS [FIRST]]

The specs of tests/catalogue/specs.py and the sliding window take turns. Each seed checks every
form of the port in both precisions, and at every ninth seed the long runs are included.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from rlsproof.conformance.branches import whole_suite
from rlsproof.conformance.compare import excess
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome
from rlsproof.conformance.runners import open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.specs import spec_from
from rlsproof.conformance.tolerances import expect
from scripts.timing import size

LONG_EVERY = 9  # seeds; it shares no factor with the eight that take turns
ERROR = 1e-6


def outcomes(code: Any, settings: Settings) -> Iterator[Outcome]:
    with open_runner(code, precision=settings.precision) as run:
        for case in whole_suite(settings):
            if not case.period or settings.seed % LONG_EVERY == 1:
                yield judge(case, run)


def main(seeds: int = 100, first: int = 0) -> int:
    catalogue = import_module("tests.catalogue.specs")  # by name, because the tests carry no types
    names, tally, nearest = [*catalogue.SPECS, "window"], Counter[str](), dict[str, float]()
    for seed in range(first, first + size(seeds, small=1)):
        name = names[seed % len(names)]
        entry = catalogue.SPECS.get(name)
        ports = [catalogue.port(name, f) for f in catalogue.FORMS] if entry else catalogue.WINDOWS
        algorithm = spec_from(entry.spec) if entry else name
        for precision in ("float32", "float64"):
            settings = Settings.of(algorithm, {}, precision=precision, seed=seed)
            for form, port in enumerate(ports):
                judged = list(outcomes(port, settings))
                failed = [(o.case.id, o.summary) for o in judged if o.status == "failed"]
                tally["accused" if failed else "right ports passed"] += 1
                if failed:
                    print(
                        f"accused: {name}, form {form}, {precision}, seed {seed}: {failed}",
                        flush=True,
                    )
                for o in judged:
                    if o.status == "passed" and o.output and o.case.kind == "must-pass":
                        share = float(excess(o.output, expect(o.case)).max())
                        nearest[precision] = max(nearest.get(precision, 0), share)
        for constant, value in entry.constants.items() if entry else ():
            wrong = catalogue.port(name, **{constant: value * (1 + ERROR * (-1) ** (seed // 8))})
            is_caught = any(o.status == "failed" for o in outcomes(wrong, settings))
            tally["wrong constants caught" if is_caught else "missed"] += 1
            if not is_caught:
                print(f"missed: {name}, {constant}, seed {seed}", flush=True)
    print(dict(tally))
    print("the largest error of a right port, as a share of its tolerance:", nearest)
    return 1 if tally["accused"] or tally["missed"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
