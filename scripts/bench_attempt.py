"""How much of a course `attempt` settles: python scripts/bench_attempt.py [LIST]

The lists are in tests/proof/course/. Each statement is tried in a process that has tried nothing
else, so its time includes the proofs of the lemmas that it needs.
"""

import multiprocessing
import sys
import time
from importlib import import_module
from pathlib import Path

from timing import report, size

from rlsproof.proof import Term, attempt

SECONDS = 5  # of CPU for one statement: about as long as a student will wait
TARGET_SHARE = 0.9


def timed(statement: Term, given: list[Term]) -> tuple[str, float]:
    """The verdict and its CPU time. A fork inherits the terms, which cannot be pickled."""
    context = multiprocessing.get_context("fork")
    answer, child_end = context.Pipe()

    def run() -> None:
        start = time.process_time()
        verdict = attempt(statement, given).verdict
        child_end.send((verdict, time.process_time() - start))

    child = context.Process(target=run)
    child.start()
    child.join()
    if child.exitcode:
        raise SystemExit(f"attempt crashed on: {statement}")
    result: tuple[str, float] = answer.recv()
    return result


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parent.parent))
    course = import_module(f"tests.proof.course.{sys.argv[1] if sys.argv[1:] else 'fresh'}")
    for kind, right in (("TRUE", {"proved", "cited"}), ("FALSE", {"refuted"})):
        statements = list(getattr(course, kind).items())[: size(None, small=2)]
        times = []
        for name, (statement, *given) in statements:
            verdict, seconds = timed(statement, given)
            if verdict not in {*right, "unknown"}:
                raise SystemExit(f"wrong verdict: '{name}' is {verdict}")
            if verdict in right and seconds <= SECONDS:
                times.append(seconds)
            else:
                print(f"  {name}: {verdict} after {seconds:.1f} s")
        times.sort()
        spread = f"median {times[len(times) // 2]:.2f} s, longest {times[-1]:.1f} s"
        report(
            f"{len(times)} of {len(statements)} {kind.lower()} statements settled; {spread}",
            target=f"{TARGET_SHARE:.0%} within {SECONDS} s each",
            met=len(times) >= TARGET_SHARE * len(statements),
        )


if __name__ == "__main__":
    main()
