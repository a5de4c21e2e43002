import os
import subprocess
import sys

PROGRAM = """
import gc, sys
from nsgui.ui.application import Application
from nsgui.ui.main_window import MainWindow
from nsgui.ui.preload import ChartPreloader

application = Application()
window = MainWindow()
window.show()
loader = ChartPreloader(window).loader
print("pyqtgraph" in sys.modules)
while loader.ident is None:
    application.processEvents()
print(type(window.kfold.tabs.open("Timing")).__name__)
loader.join()
print(gc.isenabled())
window.services.workers.close()
"""


def test_a_chart_opens_while_its_library_is_still_being_loaded(tmp_path):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "NSGUI_STATE_DIR": str(tmp_path)}
    ended = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout.split()) == (0, ["False", "TimingPane", "True"]), ended.stderr
    assert "Traceback" not in ended.stderr
