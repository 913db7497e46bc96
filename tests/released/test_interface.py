"""A program written against a release keeps working: its names, arguments and options remain.

Never change an entry of interface.json. Add the new names at each release.
"""

import json
from pathlib import Path

import pytest

from tests.released.interface import commands, find, members, parameters

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text())


def assert_accepts(now, released):
    """Every call that fitted the released parameters fits the present ones, and means the same."""
    by_position = [p[0] for p in released if p[1].startswith("POSITIONAL")]
    assert [p[0] for p in now[: len(by_position)]] == by_position
    present = {name: (kind, default) for name, kind, default in now}
    for name, kind, default in released:
        if kind.startswith("VAR"):
            assert kind in [p[1] for p in now]
        else:
            assert present[name][0] in (kind, "POSITIONAL_OR_KEYWORD")
            assert default is None or present[name][1] == default
    known = {p[0] for p in released}
    assert all(p[2] is not None or p[1].startswith("VAR") for p in now if p[0] not in known)


@pytest.mark.parametrize("name", RELEASED["names"])
def test_name_keeps_its_signature_and_members(name):
    found, released = find(name), RELEASED["names"][name]
    if "parameters" in released:
        assert_accepts(parameters(found), released["parameters"])
    for member, signature in released.get("members", {}).items():
        now = members(found)[member]
        if signature is not None:
            assert_accepts(now, signature)


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_command_keeps_its_options(command):
    now, released = commands()[command], RELEASED["commands"][command]
    for option, (default, count, required) in released.items():
        assert now[option][1] == count
        assert required or (now[option][0], now[option][2]) == (default, False)
    assert not [name for name in now.keys() - released.keys() if now[name][2]]


def test_every_claim_id_resolves():
    entry = find("rlsproof.derivations:entry")
    assert all(entry(id) for id in RELEASED["claims"])


@pytest.mark.parametrize(
    "changed",
    [
        lambda b, a, *, c=1: None,
        lambda a, b, *, c=2: None,
        lambda a, b, *, d=1: None,
        lambda a, b, d, *, c=1: None,
        lambda a, *, b, c=1: None,
    ],
)
def test_a_break_would_be_seen(changed):
    with pytest.raises((AssertionError, KeyError)):
        assert_accepts(parameters(changed), parameters(lambda a, b, *, c=1: None))
