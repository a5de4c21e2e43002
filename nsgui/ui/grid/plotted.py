"""A table of values beside its plot."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QAction

from nsgui.ui.grid.remote import RemoteGrid
from nsgui.ui.widgets.actions import make_action, menu_button
from nsgui.ui.widgets.chart import Chart
from nsgui.ui.widgets.options import ToggleButton
from nsgui.ui.widgets.work_pane import WorkPane, side_by_side

S = TypeVar("S")


def lay_out_plotted(
    pane: WorkPane[S], grid: RemoteGrid, chart: Chart, plot: Callable[[], None], grid_percent: int
) -> QAction:
    """Make them the pane's body, and end its options with their own. Returns the switch for a logarithmic plot."""
    log_action = make_action(pane, "Lo&garithmic plot", "Ctrl+G", plot)
    exports = [*grid.export_actions, chart.export_action]
    pane.addActions(exports)
    pane.options.addStretch()
    pane.options.addWidget(ToggleButton(log_action, "Log"))
    pane.options.addWidget(menu_button("Export", exports))
    pane.set_body(side_by_side(grid, chart, grid_percent))
    return log_action
