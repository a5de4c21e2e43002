"""What the bundle's programs run. The window starts its workers by running its own program again."""

import sys
from pathlib import Path

from nsgui.__main__ import main, window_only
from nsgui.jobs.child import WORKER_FLAG
from nsgui.jobs.serve import serve

if sys.argv[1:2] == [WORKER_FLAG]:
    serve(int(sys.argv[2]))
sys.exit(window_only() if Path(sys.executable).stem == "nsgui-window" else main())
