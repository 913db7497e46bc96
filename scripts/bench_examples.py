"""The CPU time of each example with its figure, against a float64 pass over Example 9's data."""

import time

import numpy as np
from timing import size

from rlsproof.estimators.textbook import Textbook
from rlsproof.paper.examples import NUMBERS, run_example
from rlsproof.paper.examples.finite_precision import LAM, STEPS
from rlsproof.paper.examples.signals import fifth_order


def main() -> None:
    phi, y = (array.astype(float) for array in fifth_order(size(STEPS, small=1000)))
    start = time.process_time()
    Textbook.run(phi, y, LAM, np.zeros(10), np.eye(10))
    seconds = {"baseline": time.process_time() - start}
    for number in size(NUMBERS, small=(7,)):
        start = time.process_time()
        _ = run_example(number).png
        seconds[f"example {number}"] = time.process_time() - start
    seconds["together"] = sum(seconds.values()) - seconds["baseline"]
    for name, taken in seconds.items():
        print(f"{name:12}{taken:6.1f} s{taken / seconds['baseline']:7.1f} x")


if __name__ == "__main__":
    main()
