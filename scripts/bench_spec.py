"""What a default check against a spec takes, beside the same check against plain RLS.

Run from the repository's root: python -m scripts.bench_spec

Each spec of tests/catalogue/specs.py is checked against a right port in Python, with no options and
at n = 10. The times include the port's own.
"""

import time
from importlib import import_module
from typing import Any

import rlsproof
from scripts.timing import report, size

TARGET_SECONDS = 20


def seconds(port: Any, **options: Any) -> float:
    start = time.perf_counter()
    verdict = rlsproof.check(port, **options).verdict
    if verdict != "correct":
        raise SystemExit(f"a right port is {verdict} with {options}")
    return time.perf_counter() - start


def main() -> None:
    catalogue = import_module("tests.catalogue.specs")  # by name, because the tests carry no types
    slowest = 0.0
    for n in size((None, 10), small=(2,)):
        baseline = seconds(catalogue.port("textbook"), n=n)
        print(f"n = {n or 'any'}: a check against plain RLS takes {baseline:.1f} s")
        for name in size(list(catalogue.SPECS), small=["dead_zone"]):
            taken = seconds(catalogue.port(name), spec=catalogue.SPECS[name].spec, n=n)
            print(f"  {name:10} {taken:5.1f} s, {taken / baseline:4.1f} times that")
            slowest = max(slowest, taken)
    report(
        f"the slowest {slowest:.1f} s", target=f"{TARGET_SECONDS} s", met=slowest < TARGET_SECONDS
    )


if __name__ == "__main__":
    main()
