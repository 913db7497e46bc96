"""The command: exit status, JSON, replay, saved cases and JUnit."""

import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rlsproof
from rlsproof.conformance import saved
from rlsproof.conformance.junit import as_junit
from tests.catalogue import FAULTY, RIGHT
from tests.conformance.helpers import SOURCE

VERSION_1 = Path(__file__).with_name("saved_version_1.json")


def test_wrong_code_is_reported_saved_and_replayed(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = Path("it's $HOME.py")
    code.write_text(SOURCE.replace("    rows = []", "    rows, lam = [], lam**2"))
    files = ("--save", "case.json", "--junit", "report.xml")
    status, out, _ = cli("check", f"{code}:rls", "--seed", 3, "--json", *files)
    result = json.loads(out)
    (finding,) = result["findings"]
    assert (status, result["verdict"], result["stability"]) == (1, "wrong", None)
    assert (finding["step"], finding["cause_id"]) == (0, "lambda-squared")
    assert finding["shrunk"]["phi"] == [[[1]]]
    assert result["cases"]["failed"] == len(finding["cases"])

    suite = ElementTree.parse("report.xml").find("testsuite")
    assert int(suite.get("tests")) == len(result["results"]) + 1
    assert int(suite.get("failures")) == result["cases"]["failed"] + 1
    assert int(suite.get("skipped")) == result["cases"]["skipped"]

    times = [float(test.get("time")) for test in suite.iter("testcase")]
    assert 0 < max(times) <= float(suite.get("time"))

    again = subprocess.run(f"{finding['replay']} --json", shell=True, capture_output=True)
    assert (again.returncode, json.loads(again.stdout)["findings"][0]["got"]) == (1, finding["got"])
    assert cli("check", f"{code}:rls", "--replay", "case.json")[0] == 1
    code.write_text(SOURCE)
    status, out, err = cli("check", f"{code}:rls", "--replay", "case.json", "--save", "none.json")
    assert (status, Path("none.json").exists()) == (0, False)
    assert "passed the chosen cases" in out
    assert "nothing failed" in err


@pytest.mark.parametrize("option", ["--save", "--junit"])
def test_no_file_is_overwritten_unasked(cli, tmp_path, option):
    (tmp_path / "mine").write_text("mine")
    arguments = ("check", "--exec", "false", option, tmp_path / "mine")
    assert cli(*arguments)[0] == 2
    assert (tmp_path / "mine").read_text() == "mine"
    assert cli(*arguments, "--force")[0] == 1
    assert "rlsproof" in (tmp_path / "mine").read_text()


def test_fragile_fails_only_when_strict():
    report = rlsproof.check(RIGHT["reused_product"], precision="float32", case="stability")
    assert (report.stability, report.exit_status(), report.exit_status(True)) == ("fragile", 0, 1)
    assert 'failures="0"' in as_junit(report)
    assert 'failures="2"' in as_junit(report, strict=True)


def test_junit_is_well_formed_whatever_the_code_says_and_fails_when_inconclusive():
    def skips(*arguments):
        raise NotImplementedError("<&\x00\x1b]]>")

    root = ElementTree.fromstring(as_junit(rlsproof.check(skips)))
    assert root.find(".//skipped").get("message") == "<&\\x00\\x1b]]>"
    assert root.find(".//failure").get("message") == "inconclusive"


def test_version_1_file_still_replays():
    """Never regenerate this file: it stands for those that users have kept."""
    assert rlsproof.check(RIGHT["qr"], replay=VERSION_1).counts["passed"] == 2
    finding = rlsproof.check(FAULTY["inner_product"], replay=VERSION_1).findings[0]
    assert finding.cases == ("first-steps-shrunk", "first-steps")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 99', "has version 99"),
        ("rlsproof-cases", "other", "not written by rlsproof"),
        ("]}\n", "", "is not JSON"),
        ('"phi"', '"x"', "lacks the key 'phi'"),
        ('"lam": 0.99', '"lam": 2', "lam is 2"),
        ('"must-pass"', '"other"', "kind is 'other'"),
        ('"cases": [', '"cases": [], "rest": [', "holds no case"),
    ],
)
def test_damaged_file_is_refused(tmp_path, old, new, words):
    (tmp_path / "case.json").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(rlsproof.InputError, match=words):
        saved.load(tmp_path / "case.json")


def test_replay_refuses_another_precision():
    with pytest.raises(rlsproof.InputError, match="is for float64"):
        rlsproof.check(RIGHT["qr"], replay=VERSION_1, precision="float32")
