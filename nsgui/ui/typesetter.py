"""One queue of formulas for the whole window, with a cache."""

from collections.abc import Callable
from functools import partial

from nsgui.jobs.protocol import Finished, Outcome
from nsgui.jobs.typeset import Typeset
from nsgui.ui.worker import Worker

_CACHED = 400

OnSvg = Callable[[str | None], None]


class Typesetter:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._cache: dict[str, str | None] = {}
        self._wanted: dict[object, tuple[str, OnSvg]] = {}

    def request(self, owner: object, latex: str, on_svg: OnSvg) -> None:
        """Call ``on_svg`` with the SVG, or with None if there can be none. An owner's latest request counts."""
        self.withdraw(owner)
        if latex in self._cache:
            on_svg(self._cache[latex])
            return
        self._wanted[owner] = (latex, on_svg)
        self._advance()

    def withdraw(self, owner: object) -> None:
        self._wanted.pop(owner, None)

    def _advance(self) -> None:
        if self._wanted and not self._worker.is_busy:
            latex, _ = next(iter(self._wanted.values()))
            self._worker.submit(Typeset(latex), partial(self._ended, latex))

    def _ended(self, latex: str, outcome: Outcome[str | None]) -> None:
        if isinstance(outcome, Finished):
            if len(self._cache) >= _CACHED:
                del self._cache[next(iter(self._cache))]
            self._cache[latex] = outcome.value
        for owner, (wanted, on_svg) in list(self._wanted.items()):
            if wanted == latex:
                self.withdraw(owner)
                on_svg(self._cache.get(latex))
        self._advance()
