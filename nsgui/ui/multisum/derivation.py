"""The derivation in the step player: each step's formula, beside its region where it has two indices."""

from PySide6.QtGui import QFocusEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout

from nsgui.jobs.multisum.steps import Derive, ShownStep, WriteDerivation
from nsgui.ui.multisum.copying import copy_text
from nsgui.ui.multisum.lattice_view import LatticeView
from nsgui.ui.multisum.subject import Subject, SumPane
from nsgui.ui.player.player import StepPlayer
from nsgui.ui.services import Services
from nsgui.ui.widgets.actions import make_action, menu_button
from nsgui.ui.widgets.drawing import Drawing
from nsgui.ui.widgets.formula_scroll import FormulaScroll
from nsgui.ui.worker import Worker

_DEEPEST_INDENT = 5


class DerivationPane(SumPane):
    def __init__(self, services: Services, worker: Worker) -> None:
        super().__init__(services, worker)
        self.steps: list[ShownStep] = []
        self.formula, self.lattice = FormulaScroll(services.typesetter, "The step", scale=1.25), LatticeView()
        picture = QFrame(frameShape=QFrame.Shape.StyledPanel)
        picture.setAutoFillBackground(True)
        picture.setBackgroundRole(QPalette.ColorRole.Base)
        halves = QHBoxLayout(picture)
        halves.addWidget(self.formula, 11)
        halves.addWidget(self.lattice, 10)
        self.player = StepPlayer(services, picture, formula_lines=0, list_digits=27)
        self.player.requested.connect(self._show_step)
        self.set_body(self.player)
        self.text_action = make_action(self, "Copy this step as &text", "Alt+2, T", self._copy_text)
        self.latex_action = make_action(self, "Copy this step as La&TeX", "Alt+2, L", self._copy_latex)
        self.picture_action = make_action(
            self, "Save this step as PNG or &SVG…", "Ctrl+Shift+G", self._save_step
        )
        self.document_action = make_action(
            self, "Export the &derivation as LaTeX…", "Ctrl+Shift+D", self._save_all
        )
        exports = [self.text_action, self.latex_action, self.picture_action, self.document_action]
        self.player.transport.add_widget(menu_button("Export", exports))
        self.insertActions(self.text_action, self.player.transport.actions())

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Not a focus proxy, which would make Tab pass over the formula."""
        self.player.steps.setFocus(event.reason())

    def reload(self) -> None:
        self.player.transport.pause()
        super().reload()

    def load(self, subject: Subject) -> None:
        self.channel.ask("steps", Derive(subject.problem), self._derived)

    def _derived(self, steps: list[ShownStep]) -> None:
        """The step stays where only the numbers changed, so that one can watch it follow the inputs."""
        titles = _titles(steps)
        position = self.player.position if titles == _titles(self.steps) else 0
        self.steps = steps
        self.show_body()
        self.player.set_steps(titles, position)

    def _show_step(self, position: int) -> None:
        step = self.steps[position]
        self.formula.set_formula(step.screen_latex, step.caption.formula_text or step.caption.text)
        self.lattice.setVisible(step.picture is not None)
        if step.picture is not None:
            self.lattice.show_picture(step.picture)
        self.player.show_caption(step.caption)

    def _copy_text(self) -> None:
        caption = self.player.caption
        copy_text(self.services, caption.formula_text or caption.text, "the step as text")

    def _copy_latex(self) -> None:
        copy_text(self.services, self.player.caption.latex, "the step as LaTeX")

    def _save_step(self) -> None:
        flow = self.formula.flow
        if flow.latex and not flow.is_typeset:
            self.services.notice.emit("The step is still being typeset.")
            return
        parts: list[Drawing] = [flow, self.lattice] if self.lattice.isVisible() else [flow]
        self.player.save_picture(*parts)

    def _save_all(self) -> None:
        subject = self.subject
        if subject and (
            path := self.services.ask_save_path(
                self, "Export the derivation", "derivation.tex", "LaTeX (*.tex)"
            )
        ):
            self.services.export(WriteDerivation(subject.problem, path))


def _titles(steps: list[ShownStep]) -> list[str]:
    return [" " * min(max(step.depth - 1, 0), _DEEPEST_INDENT) * 2 + step.caption.title for step in steps]
