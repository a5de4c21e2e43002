"""Dimming a widget whose contents are out of date."""

from PySide6.QtWidgets import QGraphicsOpacityEffect, QWidget


def dimmer_of(widget: QWidget) -> QGraphicsOpacityEffect:
    """The widget is dimmed while the effect is enabled. At first it is not."""
    effect = QGraphicsOpacityEffect(widget, opacity=0.35)
    effect.setEnabled(False)
    widget.setGraphicsEffect(effect)
    return effect
