import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from nsgui.files.workbook import state
from nsgui.files.workbook.origin import Origin, Work
from nsgui.files.workbook.reading import read_workbook
from nsgui.files.workbook.state import Slot, left_behind, slots, tidy
from tests.files.workbooks import IN_VERSION_1, VERSION_1

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits and signals")


def leave(folder, work):
    slot = Slot.unused(folder)
    slot.write(work, results_changed=True)
    slot.release()
    return slot


def test_the_environment_names_the_folder(state_folder):
    assert state.state_folder() == state_folder


def test_a_slot_gives_back_the_work_in_two_parts(state_folder):
    origin = Origin(Path("ü/sums.nsgui").absolute(), "1:2")
    slot = leave(state_folder, Work(IN_VERSION_1, origin, is_unsaved=True))
    assert slot.read_inputs() == Work(IN_VERSION_1.inputs_only(), origin, is_unsaved=True)
    assert slot.read_inputs().workbook.after(read_workbook(slot.results_path)) == IN_VERSION_1


def test_only_one_window_has_a_slot(state_folder):
    leave(state_folder, Work())
    (first,), (second,) = slots(state_folder), slots(state_folder)
    assert first.claim() and not second.claim()
    assert list(left_behind(state_folder)) == []
    first.remove()
    assert not second.claim()


def test_tidying_removes_only_what_is_kept_elsewhere(state_folder):
    for work in (Work(), Work(IN_VERSION_1, Origin.now(VERSION_1))):
        leave(state_folder, work)
    unsaved = leave(state_folder, Work(IN_VERSION_1, is_unsaved=True))
    damaged = leave(state_folder, Work())
    damaged.inputs_path.write_text("{")
    tidy(state_folder)
    assert {slot.folder for slot in slots(state_folder)} == {
        unsaved.folder,
        damaged.folder,
    }


@posix_only
@pytest.mark.parametrize(
    ("response", "status"), [("SIG_DFL", -25), ("SIG_IGN", 1)], ids=["killed", "disk full"]
)
def test_a_write_that_ends_half_way_loses_nothing(state_folder, response, status):
    slot = leave(state_folder, Work(IN_VERSION_1, is_unsaved=True))
    before = slot.results_path.read_bytes()
    program = f"""
import resource, signal
from nsgui.files.workbook.state import Work, slots, state_folder
from tests.files.workbooks import IN_VERSION_1
(slot,) = slots(state_folder())
assert slot.claim()
signal.signal(signal.SIGXFSZ, signal.{response})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
slot.write(Work(IN_VERSION_1.after(IN_VERSION_1)), results_changed=True)
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ended.returncode == status
    assert status == -signal.SIGXFSZ or f"File too large: '{slot.results_path}'" in ended.stderr
    assert slot.results_path.read_bytes() == before
    assert [work.is_unsaved for _, work in left_behind(state_folder)] == [True]


@posix_only
def test_a_released_slot_is_free_though_a_child_shares_its_lock(state_folder):
    slot = leave(state_folder, Work(IN_VERSION_1))
    assert slot.claim()
    shared = os.dup(slot._lock.fileno())
    slot.release()
    assert [found.folder for found, _ in left_behind(state_folder)] == [slot.folder]
    os.close(shared)
