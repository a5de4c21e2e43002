"""Waiting for the k-fold panes, and reading what they show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.ui.driving import WAIT_MS, enter


def settle(qtbot, pane):
    qtbot.waitUntil(lambda: pane.channel.is_idle, timeout=WAIT_MS)
    return pane


def open_pane(qtbot, window, title):
    return settle(qtbot, window.kfold.tabs.open(title))


def change(qtbot, window, pane, **texts):
    """Type into the sum's fields, and wait for the pane to follow."""
    with qtbot.waitSignal(pane.settled, timeout=WAIT_MS):
        enter(qtbot, window.kfold, **texts)
    qtbot.waitUntil(lambda: window.kfold.evaluator.is_current, timeout=WAIT_MS)
    settle(qtbot, pane)


def texts_of(grid):
    model = grid.model
    columns = range(model.columnCount())
    return [[model.index(row, column).data() for column in columns] for row in range(model.rowCount())]


def click_cell(qtbot, table, row, column):
    qtbot.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.box_of(row, column).center().toPoint()
    )


def copied(qtbot, pane, action):
    action.trigger()
    settle(qtbot, pane)
    return QApplication.clipboard().text()


def exported(qtbot, window, action):
    with qtbot.waitSignal(window.services.exported, timeout=WAIT_MS) as signal:
        action.trigger()
    return signal.args[0]
