import psutil
import pytest

from nsgui.jobs.protocol import Cancelled, Finished
from nsgui.ui.worker import Worker
from tests.jobs.samples import Echo, HugePower
from tests.processes import wait_until_gone

WAIT_MS = 20_000


@pytest.fixture
def worker(qtbot):
    worker = Worker()
    yield worker
    worker.close()


def start_huge_power(qtbot, worker, ends):
    reports = []
    worker.submit(HugePower(), ends.append, reports.append)
    qtbot.waitUntil(lambda: bool(reports), timeout=WAIT_MS)
    return psutil.Process(reports[0])


def test_stop_ends_the_job_before_it_returns_and_the_next_one_runs(qtbot, worker):
    ends = []
    process = start_huge_power(qtbot, worker, ends)
    worker.stop()
    assert ends == [Cancelled()]
    assert wait_until_gone([process])
    worker.submit(Echo(2), ends.append)
    qtbot.waitUntil(lambda: not worker.is_busy, timeout=WAIT_MS)
    assert ends == [Cancelled(), Finished(2)]


def test_only_the_latest_job_is_heard_of(qtbot, worker):
    ends = []
    start_huge_power(qtbot, worker, ends)
    for number in range(20):
        worker.submit(Echo(number), ends.append)
    qtbot.waitUntil(lambda: not worker.is_busy, timeout=WAIT_MS)
    assert ends == [Finished(19)]


def test_a_child_that_died_while_idle_is_replaced_unnoticed(qtbot, worker):
    ends = []
    for number in range(2):
        worker.submit(Echo(number), ends.append)
        qtbot.waitUntil(lambda: not worker.is_busy, timeout=WAIT_MS)
        psutil.Process(worker.process_id).kill()
    assert ends == [Finished(0), Finished(1)]
