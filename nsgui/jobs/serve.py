"""The child process: reads jobs from standard input and writes what becomes of them."""

import os
import pickle
import sys
from functools import partial

from nsgui.jobs.lifeline import die_with_parent
from nsgui.jobs.outcome import crash, outcome_of
from nsgui.jobs.protocol import Partial, Started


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
            send(outcome_of(partial(job.run, lambda value: send(Partial(value)))))
        except Exception as error:  # The result does not pickle, or not in the memory that is left.
            send(crash(error))
