"""What a default check costs beyond the implementation's own time.

The command is run on a textbook filter, and its CPU time is set against that of the same filter
called directly on the same cases. Each figure is the best of three.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable

from timing import report, size

from rlsproof.conformance.cases import suite
from rlsproof.conformance.settings import Settings
from rlsproof.estimators import Textbook

REPEATS = size(3, small=1)
TARGET_SECONDS = 3  # short enough to run after every edit


def cpu_seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def once() -> float:
        start = used()
        work()
        return used() - start

    return min(once() for _ in range(REPEATS))


def main() -> None:
    cases = suite(Settings())
    command = [sys.executable, "-m", "rlsproof", "check", "rlsproof.estimators:Textbook.run"]
    own = cpu_seconds(lambda: [Textbook.run(*case.problem.arguments()) for case in cases])
    whole = cpu_seconds(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))
    print(f"{len(cases)} cases, {sum(case.problem.steps for case in cases)} steps")
    print(f"the filter alone  {own:.2f} s")
    print(f"the whole command {whole:.2f} s, {whole / own:.1f} times that")
    extra = whole - own
    report(
        f"the checker's own {extra:.2f} s",
        target=f"{TARGET_SECONDS} s",
        met=extra <= TARGET_SECONDS,
    )


if __name__ == "__main__":
    main()
