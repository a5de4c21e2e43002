"""What the bundle's programs run."""

import sys
from pathlib import Path

from nsgui.__main__ import main, window_only

sys.exit(window_only() if Path(sys.executable).stem == "nsgui-window" else main())
