"""Watching processes that are not our own children."""

import time
from contextlib import suppress

import psutil


def wait_until_gone(processes, seconds=8):
    """Whether they all end. A zombie has ended: in a container, nobody may be there to reap it."""
    deadline = time.monotonic() + seconds
    while any(map(_is_running, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)
    return not any(map(_is_running, processes))


def _is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
