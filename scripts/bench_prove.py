"""Time `rlsproof prove` against a fixed SymPy job: python scripts/bench_prove.py"""

from timing import process_times, report, size

BASELINE = (
    "import sympy; x = sympy.symbols('a:d', commutative=False); sympy.expand(sympy.Add(*x) ** 6)"
)
TARGET_SECONDS = 30  # short enough that a reader will recheck the proofs


def main() -> None:
    claims = size([], small=["inversion-lemma"])  # none named means all
    commands = (("-c", BASELINE), ("-m", "rlsproof", "prove", *claims))
    runs = [[process_times(*command) for command in commands] for _ in range(size(2, small=1))]
    (_, baseline), (clock, cpu) = (
        min(times, key=lambda t: t[1]) for times in zip(*runs, strict=True)
    )
    print(f"SymPy expands (a + b + c + d)^6: {baseline:.1f} s of CPU")
    measured = f"rlsproof prove: {cpu:.1f} s of CPU, {clock:.1f} s in all"
    report(measured, target=f"{TARGET_SECONDS} s", met=clock <= TARGET_SECONDS)
    print(f"ratio: {cpu / baseline:.1f}")


if __name__ == "__main__":
    main()
