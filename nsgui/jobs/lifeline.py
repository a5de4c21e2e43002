"""Ending the child when the window dies, even in the middle of a FLINT call.

A watching thread would never get the interpreter's lock, so the system or another process has to do it.
"""

import ctypes
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1


def die_with_parent(parent_id: int) -> None:
    """Call in the child. On Windows, `tie_to_this_process` does it from the parent's side."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
        if os.getppid() != parent_id:
            sys.exit(1)
        with suppress(OSError):  # When memory runs out, the system should end us and spare the window.
            Path("/proc/self/oom_score_adj").write_text("1000")
    elif sys.platform != "win32":
        start_watchdog(parent_id)


def start_watchdog(parent_id: int) -> subprocess.Popen[bytes]:
    """A shell that kills this process once the parent has gone, and ends with this process otherwise."""
    script = 'while kill -0 "$2"; do kill -0 "$1" || kill -9 "$2"; sleep 0.5; done'
    nowhere = subprocess.DEVNULL
    command = ["/bin/sh", "-c", script, "nsgui-watchdog", str(parent_id), str(os.getpid())]
    return subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)


if sys.platform == "win32":
    from functools import cache

    _EXTENDED_LIMITS, _KILL_ON_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101
    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = ctypes.c_void_p

    @cache
    def _job_object() -> ctypes.c_void_p:
        job = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64 bits: 144 bytes, with LimitFlags at byte 16.
        limits = (ctypes.c_uint32 * 36)(0, 0, 0, 0, _KILL_ON_CLOSE)
        _kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
        return job

    def tie_to_this_process(child_id: int) -> None:
        """Put the child in a job object that Windows closes, and so ends, with this process."""
        child = ctypes.c_void_p(_kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, child_id))
        _kernel.AssignProcessToJobObject(_job_object(), child)
        _kernel.CloseHandle(child)
