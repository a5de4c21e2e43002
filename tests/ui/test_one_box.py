"""The second mode as a student meets it: names, pieces, moving between modes, completion and the examples."""

import csv

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit
from shiboken6 import isValid

from nsgui.ui.multisum.editor import Palette, SumEditor
from nsgui.ui.widgets.progress import Progress
from tests.ui.driving import WAIT_MS, click, retype
from tests.ui.test_multisum_mode import enter, exported, mode, opened, settle  # noqa: F401

Key = Qt.Key


def test_values_table_and_pieces_follow_the_names(qtbot, window, mode, save_as):  # noqa: F811
    assert mode.values.exact.plain() == "385" and not mode.values.decimal_line.isVisible()
    enter(qtbot, mode, "sum(x^k, k, 0, n)")
    n, x = mode.names.field("n"), mode.names.field("x")
    n.slider.setValue(3)
    x.slider.setValue(-5)
    settle(qtbot, mode)
    assert (x.box.text(), mode.values.exact.plain()) == (
        "-1/2",
        "5/8",
    ) and mode.values.decimal_line.isVisible()
    table = opened(qtbot, mode, "Table")
    curve, here = table.chart.series
    assert [point.y for point in curve.points[:3]] == [1, 0.5, 0.75] and here.points[0].x == 3
    assert "x = -1/2" in table.chart.title
    retype(qtbot, n.box, "2")
    qtbot.waitUntil(lambda: table.chart.series[1].name == "n = 2", timeout=WAIT_MS)
    qtbot.keyClick(table.name, Key.Key_Down)
    qtbot.waitUntil(lambda: table.is_current and table.outline.layout.corner == "x", timeout=WAIT_MS)
    assert [point.y for point in table.chart.series[0].points[::10]] == [1, 1, 3]
    click(qtbot, mode, "Run")
    settle(qtbot, mode)

    assert mode.evaluator.piece.value == 1 and not mode.result.formula.flow.marked_box().isEmpty()

    enter(qtbot, mode, "sum(k, k, m, n)")
    view = opened(qtbot, mode, "Pieces").view
    qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=view.box_of(5, 4).center().toPoint())
    settle(qtbot, mode)
    assert mode.evaluator.at == (("n", "5"), ("m", "4")) and mode.values.exact.plain() == "9"

    window.undo.undo_action.trigger()
    assert mode.evaluator.at == (("n", "2"), ("m", "6"))
    window.undo.redo_action.trigger()
    settle(qtbot, mode)

    path = save_as("history.csv")
    exported(qtbot, window, mode.export_action)
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").replace("'", "").splitlines()))
    assert [(row["n"], row["x"], row["exact_value"]) for row in rows] == [
        ("2", "-1/2", "3/4"),
        ("5", "", "9"),
    ]


def test_what_is_typed_in_the_wrong_mode_moves_over(qtbot, window):
    kfold, other = window.kfold, window.multisum

    def move(form):
        qtbot.waitUntil(form.offer.isVisible, timeout=WAIT_MS)
        qtbot.mouseClick(form.offer.button, Qt.MouseButton.LeftButton)

    kfold.form.editor.set_text("a(n) = 2*a(n-1) + 1, a(0) = 0")
    move(kfold.form)
    assert window.mode is other and other.form.editor.toPlainText().startswith("a(n) =")
    other.form.editor.set_text("t^3")
    move(other.form)
    formula = kfold.tabs.pane("Formula").sheet.rows["factored"].formula
    qtbot.waitUntil(lambda: formula.plain == "S = n^2*(n + 1)^2/4", timeout=WAIT_MS)
    assert (
        not kfold.value_view.isVisible() and not kfold.status.text() and not kfold.form.limits_message.text()
    )
    values = kfold.tabs.open("Table").values
    qtbot.waitUntil(lambda: values.is_current, timeout=WAIT_MS)
    assert values.outline.ranges[0] == "1" and values.outline.current is None
    move(kfold.form)
    assert other.form.editor.toPlainText() == "sum(t^3, t, 1, n)"

    window.examples.find_action.trigger()
    finder = window.examples.finder
    qtbot.keyClicks(finder.search, "APERY numbers")
    assert [example.title for example in finder.found] == ["Apéry's numbers and their recurrence"]
    retype(qtbot, finder.search, "paper")
    qtbot.keyClick(finder.search, Key.Key_Return)
    assert window.mode is kfold and kfold.form.inputs().k == "4" and not finder.isVisible()


def test_the_box_completes_names_indents_loops_and_takes_signs(qtbot):
    editor, runs = SumEditor(), []
    qtbot.addWidget(editor)
    QLineEdit(editor)  # Somewhere for Tab to go.
    editor.submitted.connect(lambda: runs.append(editor.toPlainText()))
    editor.show()
    editor.activateWindow()
    editor.setFocus()
    qtbot.waitUntil(editor.hasFocus)

    def press(key):
        qtbot.keyClick(QApplication.activePopupWidget() or editor, key)

    qtbot.keyClicks(editor, "2bin")
    press(Key.Key_Tab)
    assert editor.toPlainText() == "2binomial("
    retype(qtbot, editor, "pi")
    press(Key.Key_Return)
    assert runs == ["pi"] and QApplication.activePopupWidget() is None
    retype(qtbot, editor, "co")
    for key in (Key.Key_Down, Key.Key_Down, Key.Key_Return):
        press(key)
    assert editor.toPlainText() == "cosh("

    retype(qtbot, editor, "for i in range(n):")
    for line in ("for j in range(i):", "work()"):
        press(Key.Key_Return)
        qtbot.keyClicks(editor, line)
    assert editor.toPlainText() == "for i in range(n):\n  for j in range(i):\n    work()" and len(runs) == 1

    editor.set_text("1/k^2")
    editor.selectAll()
    signs = Palette(editor)
    signs.actions()[0].trigger()
    assert editor.toPlainText() == "sum(1/k^2, k, 1, n)"


def test_progress_promises_no_end_that_it_cannot_know(qtbot):
    progress = Progress()
    qtbot.addWidget(progress)
    for estimate, seconds, words in (
        (None, 20, "20 s."),
        (10, 5, "5 s (estimate: about 10 s)."),
        (10, 11, "11 s (past the estimate of about 10 s)."),
    ):
        progress.start(estimate)
        progress.show_time(seconds)
        assert progress.text() == f"Working for {words} Esc stops it."


def test_no_layout_item_outlives_its_place(qtbot, window, mode):  # noqa: F811
    """A wrapper of a freed item can be taken for a new object at the same address, and crash the window."""
    enter(qtbot, mode, "sum(k, k, 1, n)")
    holder = mode.result._beside  # The result moves here once it is typeset.
    qtbot.waitUntil(lambda: mode.result.formula.parentWidget() is holder, timeout=WAIT_MS)
    items = [holder.layout().itemAt(place) for place in range(holder.layout().count())]
    (item,) = [item for item in items if item.widget() is mode.result.formula]
    enter(qtbot, mode, "sum(sum(x^i*y^j, j, 0, i), i, 0, n)")
    qtbot.waitUntil(lambda: mode.result.formula.parentWidget() is not holder, timeout=WAIT_MS)
    assert not isValid(item)
