"""The worker overlaps with the checker's own work, and leaves no process behind."""

import time
from contextlib import closing

from rlsproof.conformance.contract import PLAIN
from rlsproof.conformance.runners import hosts
from rlsproof.core.problem import Output
from tests.oracle.problems import gaussian

TARGET = "rlsproof.starters.python.rls:RLS"
REQUEST = "run", None, gaussian(5, 2), PLAIN


def test_a_process_that_was_started_early_serves_the_next_worker():
    with hosts.early_start(), closing(hosts.Worker(TARGET, None, 60)) as worker:
        (early,) = hosts._started_early
        assert isinstance(worker.ask(*REQUEST), Output)
        assert worker._child is early
    assert early.process.poll() is not None


def test_one_that_no_worker_took_is_stopped():
    with hosts.early_start():
        (early,) = hosts._started_early
    assert early.process.poll() is not None and not hosts._started_early


def test_the_checkers_own_work_does_not_count_against_the_timeout():
    done = []
    with closing(hosts.Worker(TARGET, None, 60)) as worker:
        first = worker.ask(*REQUEST)
        worker._timeout = 0.5
        worker.tell("watch_lines")
        worker.meanwhile = lambda: done.append(time.sleep(0.6))
        for _ in range(2):
            assert (worker.ask(*REQUEST).theta == first.theta).all()
    assert len(done) == 1
