"""A formula of any length at a size that can be read: it wraps where it can, and scrolls where it cannot."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy

from nsgui.notation.long_formulas import for_screen
from nsgui.ui.typesetter import Typesetter
from nsgui.ui.widgets.formula_flow import FormulaFlow

_LEAST_SHRINK = 0.8


class FormulaScroll(QScrollArea):
    """With ``most_lines`` it is as tall as the formula, up to so many lines of text. Without, it fills its room."""

    def __init__(
        self, typesetter: Typesetter, name: str, *, most_lines: float = 0, scale: float = 1.15
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._most_lines = most_lines
        self.flow = FormulaFlow(typesetter, name, scale=scale)
        self.flow.typeset.connect(self._fit)
        self.setAccessibleName(name)
        self.setWidget(self.flow)
        for layer in (self.flow, self.viewport()):
            layer.setAutoFillBackground(False)
        self.setSizePolicy(
            QSizePolicy.Policy.Expanding,
            QSizePolicy.Policy.Fixed if most_lines else QSizePolicy.Policy.Expanding,
        )
        self._fit()

    def set_formula(self, latex: str, plain: str) -> None:
        """``latex`` must already be of a length for the screen."""
        self.flow.set_formula(for_screen(latex), plain if len(plain) <= 5000 else f"{plain[:5000]} …")

    def minimumSizeHint(self) -> QSize:
        return QSize(8, 2) * self.fontMetrics().height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        least_width = round(_LEAST_SHRINK * self.flow.unshrunk_width())
        self.flow.setMinimumWidth(least_width)
        if self._most_lines:
            line, bar = self.fontMetrics().height(), self.horizontalScrollBar().sizeHint().height()
            needed = self.flow.heightForWidth(max(self.width(), least_width)) + bar * (
                least_width > self.width()
            )
            self.setFixedHeight(min(max(needed, line), round(self._most_lines * line)))
