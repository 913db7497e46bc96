"""Each catalogued implementation keeps the verdict and the cause that the release gave it.

verdicts.json holds [verdict, stability, cause id]. Where it has null, a later release may say more.
"""

import json
from pathlib import Path

import pytest

import rlsproof
from tests.catalogue import FAULTY, RIGHT, directional
from tests.catalogue.faulty import GENERAL, RARE_SAFEGUARDS
from tests.conformance.helpers import plain

RELEASED = json.loads(Path(__file__).with_name("verdicts.json").read_text())

# This guard acts only for λ below 1e-15, which is now a limit and no fault.
RELEASED["rls/denominator_floor"] = ["correct", "stable", None]


def implementation(algorithm, name):
    if algorithm == "rls":
        function = (FAULTY | RARE_SAFEGUARDS | RIGHT)[name]
        needs_more = name in (*GENERAL, *RIGHT, "truncated_inverse")
        return function if needs_more else plain(function)
    for table in (directional.FAULTY, directional.RARE, directional.HIDDEN, directional.SLIGHT):
        if name in table.get(algorithm, {}):
            return table[algorithm][name][0]
    return directional.RIGHT[algorithm][name]


@pytest.mark.no_cover
@pytest.mark.parametrize("entry", RELEASED)
@pytest.mark.sweep(4)
def test_verdict_and_cause_are_the_released_ones(entry):
    algorithm, name = entry.split("/")
    report = rlsproof.check(implementation(algorithm, name), algorithm=algorithm)
    cause = next((finding.cause.id for finding in report.findings if finding.cause), None)
    now, released = [report.verdict, report.stability, cause], RELEASED[entry]
    assert [x if before else None for x, before in zip(now, released, strict=True)] == released
