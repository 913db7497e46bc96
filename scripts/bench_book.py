"""The time that `rlsproof book` takes, against `rlsproof prove`. Run it on an idle machine."""

import tempfile

from timing import process_times, size


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # There is no small book, so CI only starts the commands here. docs/figures.md runs it.
        extra = size([], small=["--help"])
        runs = {
            "prove": process_times("-m", "rlsproof", "prove", *extra),
            "book": process_times("-m", "rlsproof", "book", "--out", folder, *extra),
        }
    print(f"{'':8}{'clock':>8}{'CPU':>10}{'clock / prove':>16}")
    for name, (clock, cpu) in runs.items():
        print(f"{name:8}{clock:6.1f} s{cpu:8.1f} s{clock / runs['prove'][0]:14.1f} x")


if __name__ == "__main__":
    main()
