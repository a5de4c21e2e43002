"""The child process: reads jobs from standard input and writes what becomes of them."""

import os
import pickle
import sys
from typing import Any

from nsgui.core.errors import InputError, NestedSumError
from nsgui.jobs.lifeline import die_with_parent
from nsgui.jobs.protocol import Crashed, Failed, Finished, Job, Outcome, Partial, Report, Started

OUT_OF_MEMORY = "The computation ran out of memory. Try smaller inputs."


def serve(parent_id: int) -> None:
    die_with_parent(parent_id)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT prints its last words to standard output, which must not reach the pickles.

    def send(message: object) -> None:
        replies.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        replies.flush()

    while True:
        try:
            job = pickle.load(requests)
        except EOFError:
            sys.exit(0)
        send(Started())
        try:
            send(_outcome(job, lambda value: send(Partial(value))))
        except MemoryError:
            send(Crashed(OUT_OF_MEMORY))
        except Exception as error:  # A fault of ours must reach the user as a message, not as a dead process.
            send(Crashed(f"nsgui met an internal error ({type(error).__name__}: {str(error)[:200]})."))


def _outcome(job: Job[Any], report: Report) -> Outcome[Any]:
    try:
        return Finished(job.run(report))
    except NestedSumError as error:
        return Failed(error)
    except OSError as error:
        return Failed(InputError(f"{error.filename}: {error.strerror}."))
