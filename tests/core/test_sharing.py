"""Sharing jobs with a second process, whether it is forked, started afresh, or of no use."""

import multiprocessing
import os
import time

import pytest

from rlsproof.core import sharing

both_ways = pytest.mark.parametrize(
    "fork", [sharing._may_fork, lambda: False], ids=["fork", "spawn"]
)


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(sharing, "_cores", lambda: 2)


def signed(job):
    return job, os.getpid()


def dies_elsewhere(job):
    if job == 3 and multiprocessing.parent_process():
        os._exit(1)
    return signed(job)


def results(work, jobs):
    with sharing.from_both_ends(work, jobs) as found:
        return sorted(found)


@both_ways
def test_each_job_is_done_once_and_the_last_by_the_other_process(fork, monkeypatch):
    monkeypatch.setattr(sharing, "_may_fork", fork)
    jobs, workers = zip(*results(signed, range(50)), strict=True)
    assert jobs == tuple(range(50)) and workers[-1] != os.getpid()


def test_the_work_of_a_process_that_died_is_done_here():
    found = results(dies_elsewhere, range(4))
    assert found == [(job, os.getpid()) for job in range(4)]


def test_an_error_in_the_other_process_is_raised_here_and_not_printed(capfd):
    with pytest.raises(ValueError, match="last"):
        results(int, ["1", "last"])
    assert capfd.readouterr().err == ""


@both_ways
def test_leaving_early_stops_the_other_process(fork, monkeypatch):
    monkeypatch.setattr(sharing, "_may_fork", fork)
    before = set(multiprocessing.active_children())
    with sharing.from_both_ends(time.sleep, [600]):
        (worker,) = set(multiprocessing.active_children()) - before
    assert not worker.is_alive()


def test_one_core_does_everything_itself(monkeypatch):
    monkeypatch.setattr(sharing, "_cores", lambda: 1)
    assert results(signed, [0, 1]) == [(0, os.getpid()), (1, os.getpid())]


def test_a_process_that_cannot_be_started_is_done_without(monkeypatch):
    def refuse(process):
        raise BlockingIOError

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", refuse)
    assert results(signed, [0, 1]) == [(0, os.getpid()), (1, os.getpid())]
