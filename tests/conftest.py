"""Three profiles, chosen by RLSPROOF_PROFILE, of the same tests.

quick   the default: seeded, without the tests marked `long`, and with each `sweep` thinned
rest    seeded, and exactly the tests that `quick` leaves out; CI runs both
long    all of them, with many more examples and random seeds
"""

import gc
import os
import sys
from collections import Counter
from pathlib import Path

# The matrices are small, so BLAS threads only fight the other test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from rlsproof.cli import GC_THRESHOLDS, main
from tests.support import LONG, PROFILE, ROOT

gc.set_threshold(*GC_THRESHOLDS)

common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=20, derandomize=True, **common)
settings.register_profile("long", max_examples=300, derandomize=False, **common)
settings.load_profile("long" if LONG else "quick")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    # These folders cache their reference runs, which a second worker would compute again.
    for item in items:
        if item.path.parent.name in ("conformance", "diagnosis", "released", "vectors"):
            item.add_marker(pytest.mark.xdist_group(item.path.parent.name))
    # The book needs the proofs and the figures, so it comes once both workers have made them.
    items.sort(key=lambda item: item.path.parent.name == "book")
    if PROFILE not in ("quick", "rest", "long"):
        raise pytest.UsageError(f"RLSPROOF_PROFILE is {PROFILE!r}; use quick, rest or long")
    if not LONG:
        seen, kept, left = Counter(), [], []
        for item in items:
            sweep, test = item.get_closest_marker("sweep"), item.nodeid.partition("[")[0]
            thinned = sweep and seen[test] % sweep.args[0]
            seen[test] += 1
            is_quick = not thinned and not item.get_closest_marker("long")
            (kept if is_quick == (PROFILE == "quick") else left).append(item)
        config.hook.pytest_deselected(items=left)
        items[:] = kept


@pytest.fixture
def public_data():
    """The folder of public data sets, which the repository does not hold."""
    folder = Path(os.environ.get("RLSPROOF_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        if "RLSPROOF_DATA" in os.environ:
            pytest.fail(f"RLSPROOF_DATA is {folder}, which is not a folder")
        pytest.skip("set RLSPROOF_DATA to a folder with nist_strd/ and GAS_FURNACE.DAT")
    return folder


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process, and return (exit status, stdout, stderr)."""
    monkeypatch.setenv("RLSPROOF_TRACEBACK", "1")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rlsproof", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code or 0, *capsys.readouterr())

    return run
