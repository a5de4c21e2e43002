"""How long some work has lasted. There is no bar: FLINT cannot report from inside a call, and estimates are rough."""

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtWidgets import QLabel

from nsgui.core.size_limits import about_duration

_QUIET_MS = 500
_LEAST_ESTIMATE = 0.5


class Progress(QLabel):
    """It appears only once the work has lasted a moment."""

    def __init__(self) -> None:
        super().__init__()
        self.hide()
        self._estimate = 0.0
        self._clock = QElapsedTimer()
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(lambda: self.show_time(self._clock.elapsed() / 1000))

    def start(self, estimated_seconds: float | None = None) -> None:
        self._estimate = estimated_seconds or 0.0
        self._clock.start()
        self._ticker.start()

    def finish(self) -> None:
        self._ticker.stop()
        self.hide()

    def show_time(self, seconds: float) -> None:
        opening = "estimate:" if seconds < self._estimate else "past the estimate of"
        estimate = f" ({opening} {about_duration(self._estimate)})" * (self._estimate > _LEAST_ESTIMATE)
        self.setText(f"Working for {seconds:.0f} s{estimate}. Esc stops it.")
        self.setVisible(1000 * seconds >= _QUIET_MS)
