"""The panes of the k-fold mode, in the order of their tabs. Each module is imported when its tab is first opened."""

from nsgui.api.typed import KFoldInputs
from nsgui.ui.kfold.timing.model import TimingModel
from nsgui.ui.services import Services
from nsgui.ui.widgets.panes import Pane, PaneTabs

CROSS_CHECK = "Cross-check"


def make_tabs(services: Services, timings: TimingModel) -> PaneTabs[KFoldInputs]:
    def timing() -> Pane[KFoldInputs]:
        from nsgui.ui.kfold.timing.pane import TimingPane

        return TimingPane(services, timings)

    def cross_check() -> Pane[KFoldInputs]:
        from nsgui.ui.kfold.cross_check import CrossCheckPane

        return CrossCheckPane(services)

    tabs = PaneTabs[KFoldInputs]()
    tabs.add_pane("Timing", timing)
    tabs.add_pane(CROSS_CHECK, cross_check)
    return tabs
