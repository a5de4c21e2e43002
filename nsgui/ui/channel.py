"""One pane's share of a worker that serves whichever pane is on screen."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QWidget

from nsgui.jobs.protocol import Cancelled, Finished, Job, Outcome, Report, Unfinished
from nsgui.ui.services import Services
from nsgui.ui.worker import Worker

T = TypeVar("T")


class _Errand(NamedTuple):
    job: Job[Any]
    on_value: Callable[[Any], None]
    on_report: Report | None = None
    on_failure: Callable[[Unfinished], None] | None = None


class Channel(QObject):
    """Jobs on one subject wait their turn, so that the child lives on with its cache. A new subject cuts in.

    Nothing is sent while the owner is hidden, and a job that another pane displaced is sent again on its return.
    """

    failed = Signal(object)
    """With the `Unfinished` outcome of a job that has no handler of its own."""

    def __init__(self, worker: Worker, owner: QWidget) -> None:
        super().__init__(owner)
        self._worker, self._owner = worker, owner
        self._running: _Errand | None = None
        self._waiting: dict[str, _Errand] = {}
        owner.installEventFilter(self)

    @property
    def is_idle(self) -> bool:
        return self._running is None and not self._waiting

    def clear(self) -> None:
        """Forget every job, since the subject has changed."""
        self._running = None
        self._waiting.clear()

    def ask(
        self,
        kind: str,
        job: Job[T],
        on_value: Callable[[T], None],
        *,
        on_report: Report | None = None,
        on_failure: Callable[[Unfinished], None] | None = None,
    ) -> None:
        """Queue a job, in place of any of its kind that has not begun."""
        self._waiting[kind] = _Errand(job, on_value, on_report, on_failure)
        self._advance()

    def copy(self, services: Services, job: Job[str], what: str) -> None:
        """Put the job's text on the clipboard."""
        self.ask(
            "copy",
            job,
            lambda text: services.copy(text, what),
            on_failure=lambda outcome: services.trouble.emit(f"Nothing was copied. {outcome.message}"),
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and not event.spontaneous():
            if self._running is not None:
                self._send(self._running)
            self._advance()
        return False

    def _advance(self) -> None:
        if self._running is None and self._waiting and self._owner.isVisible():
            self._send(self._waiting.pop(next(iter(self._waiting))))

    def _send(self, errand: _Errand) -> None:
        def report(value: object) -> None:
            if errand is self._running and errand.on_report is not None:
                errand.on_report(value)

        self._running = errand
        self._worker.submit(errand.job, lambda outcome: self._ended(errand, outcome), report)

    def _ended(self, errand: _Errand, outcome: Outcome[Any]) -> None:
        if errand is not self._running:
            return
        self._running = None
        if isinstance(outcome, Finished):
            errand.on_value(outcome.value)
        else:
            self._fail(errand, outcome)
        self._advance()

    def _fail(self, errand: _Errand, outcome: Unfinished) -> None:
        """Stop ends the waiting jobs too, and so does a failure that nothing handles."""
        ended = [errand]
        if isinstance(outcome, Cancelled) or errand.on_failure is None:
            ended += self._waiting.values()
            self._waiting.clear()
        for handler in dict.fromkeys(each.on_failure for each in ended):
            (handler or self.failed.emit)(outcome)
