"""How often `diagnose` accuses a good log, and how often it calls a bad estimate healthy.

    python scripts/diagnose_error_rates.py [FIRST_SEED]     prints the tables of docs/figures.md

The thresholds were tuned on seeds below 1,000, so the default starts there.
"""

import sys
from collections import Counter, defaultdict

import numpy as np
from seeded_logs import FAULTS, SHAPES, Log, seeded_log
from timing import report, size

import rlsproof
from rlsproof.diagnosis import Diagnosis

GOOD_SEEDS, FAULTY_SEEDS = size(30, small=1), size(4, small=1)
GOOD, BAD = 0.05, 0.25  # the true error of the final theta, as a share of its size
NEAR = 10  # steps between the reported start of a fault and the true one
FOLLOWED = "a jump or drift that λ follows"


def error(log: Log, result: Diagnosis) -> float:
    return float(np.linalg.norm(result.theta - log.theta[-1]) / np.linalg.norm(log.theta[-1]))


def followed(log: Log) -> bool:
    """Whether theta is within a tenth of the truth for four fifths of the log."""
    thetas = rlsproof.reference(*log.arguments()).theta
    errors = np.linalg.norm(thetas - log.theta, axis=1) / np.linalg.norm(log.theta, axis=1)
    return bool(np.mean(errors < 2 * GOOD) > 0.8)


def count(seed: int, shape: str, fault: str, good: dict, bad: dict) -> None:
    log = seeded_log(seed, shape, fault)
    result = rlsproof.diagnose(*log.arguments())
    off, healthy = error(log, result), result.cause == "healthy"
    if off < GOOD and (not fault or (fault in ("jump", "drift") and followed(log))):
        good[FOLLOWED if fault else shape].update(logs=1, wrong=not healthy)
        errors = result.to_dict()["standard_errors"]
        if errors and not fault and shape != "noise-free":
            inside = abs(result.theta - log.theta[-1]) < 2 * np.array(errors)
            good[shape].update(parameters=len(inside), inside=int(inside.sum()))
    elif not off < BAD:
        named = [f for f in result.findings if f.kind in FAULTS.get(fault, ())]
        near = any(abs(f.step - log.onset) <= NEAR for f in named)
        bad[fault or "none"].update(logs=1, wrong=healthy, named=bool(named), near=near)


def table(headings: list[str], counts: dict, keys: list[str], target: str) -> None:
    total: Counter = sum(counts.values(), Counter())
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for name, row in (*counts.items(), ("all", total)):
        print(f"| {name} | {' | '.join(f'{int(row[key]):,}' for key in keys)} |")
    share = total["wrong"] / max(total["logs"], 1)
    report(f"\n{share:.2%} {target}", target="at most 2%", met=share <= 0.02)
    if total["parameters"]:
        inside = total["inside"] / total["parameters"]
        print(f"{inside:.1%} of the parameters are within 2 standard errors of the truth")


def main(first: int) -> None:
    good: dict = defaultdict(Counter, {shape: Counter() for shape in SHAPES})
    bad: dict = defaultdict(Counter, {fault: Counter() for fault in FAULTS})
    for shape in size(SHAPES, small=SHAPES[:1]):
        for fault in ("", *FAULTS):
            for seed in range(first, first + (FAULTY_SEEDS if fault else GOOD_SEEDS)):
                count(seed, shape, fault, good, bad)
    table(["good logs", "count", "accused"], good, ["logs", "wrong"], "of good logs are accused")
    headings = ["fault", "θ off by a quarter", "called healthy", "fault named", "and its start"]
    table(headings, bad, ["logs", "wrong", "named", "near"], "of bad estimates are called healthy")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
