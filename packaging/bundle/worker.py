"""The window starts a worker by running its own program again. This hook runs before the one that loads Qt."""

import sys

from nsgui.jobs.child import WORKER_FLAG
from nsgui.jobs.serve import serve

if sys.argv[1:2] == [WORKER_FLAG]:
    serve(int(sys.argv[2]))
