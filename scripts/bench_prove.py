"""What `rlsproof prove` takes to recheck everything, against an earlier release.

The target is for the time on the clock, which needs two idle cores. CPU time counts both processes,
and changes less on a busy machine. Each figure is the best of several runs, taken in turns.
"""

from timing import BASELINE_RELEASE, ROOT, baseline_release, process_times, report, size

REPEATS = size(4, small=1)  # The first run of each may have to compile its bytecode.
TARGET_RATIO = 0.5


def main() -> None:
    command = ("-m", "rlsproof", "prove", *size([], small=["inversion-lemma"]))
    with baseline_release() as released:
        folders = {"this version": ROOT} | ({BASELINE_RELEASE: released} if released else {})
        runs: dict[str, list[tuple[float, float]]] = {name: [] for name in folders}
        for _ in range(REPEATS):
            for name, folder in folders.items():
                runs[name].append(process_times(*command, folder=folder))
    best = {name: [min(x) for x in zip(*times, strict=True)] for name, times in runs.items()}
    for name, (clock, cpu) in best.items():
        print(f"{name}: {clock:.1f} s on the clock, {cpu:.1f} s of CPU")
    if released:
        clock, cpu = (now / then for now, then in zip(*best.values(), strict=True))
        measured = f"ratio: {clock:.2f} on the clock, {cpu:.2f} in CPU time"
        report(measured, target=f"{TARGET_RATIO} on the clock", met=clock <= TARGET_RATIO)


if __name__ == "__main__":
    main()
