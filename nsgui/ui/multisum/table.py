"""A multi-sum's exact values over a range of n, beside their plot."""

from functools import partial

from nsgui.jobs.multisum.table import OpenTable, TableOutline, TableSource
from nsgui.jobs.protocol import Unfinished
from nsgui.ui.grid.plotted import lay_out_plotted
from nsgui.ui.grid.remote import RemoteGrid
from nsgui.ui.multisum.plots import FLOAT_DECADES, size_series, value_series
from nsgui.ui.multisum.subject import Subject, SumPane
from nsgui.ui.services import Services
from nsgui.ui.widgets.chart import Chart
from nsgui.ui.widgets.chart_axis import Scale
from nsgui.ui.widgets.message import Message
from nsgui.ui.widgets.options import add_option, number_box
from nsgui.ui.worker import Worker


class TablePane(SumPane):
    def __init__(self, services: Services, worker: Worker) -> None:
        super().__init__(services, worker)
        self.outline: TableOutline | None = None
        self.grid = RemoteGrid(services, self.channel, "the table of values", "values")
        self.chart = Chart(services, "Plot of the values", "Approximate. Point at the curve for values.")
        self.first, self.last = number_box("0", 9), number_box("30", 9)
        self._first_label = add_option(self.options, "n from", self.first, "The parameter's first value")
        add_option(self.options, "to", self.last, "The parameter's last value")
        for box in (self.first, self.last):
            box.changed.connect(self.reload)
        self.state = Message("How far the table has come")
        self.state.setWordWrap(False)
        self.options.addWidget(self.state, 1)
        self.log_action = lay_out_plotted(self, self.grid, self.chart, self._plot, 54)

    def reload(self) -> None:
        self.grid.source = None
        self.state.show_text("")
        super().reload()

    def load(self, subject: Subject) -> None:
        self._first_label.setText(f"{subject.parameter or 'n'} from")
        source = TableSource(subject.problem, self.first.text(), self.last.text())
        self.channel.ask("open", OpenTable(source), partial(self._opened, source))

    def _opened(self, source: TableSource, outline: TableOutline) -> None:
        self.show_body()
        self.grid.open(source, outline.layout)
        self._follow(source, outline)

    def _grown(self, source: TableSource, outline: TableOutline) -> None:
        self.grid.lengthen(outline.layout)
        self._follow(source, outline)

    def _follow(self, source: TableSource, outline: TableOutline) -> None:
        """A long table comes in instalments, between which its cells can be fetched."""
        self.outline, done = outline, len(outline.layout.rows)
        self._plot()
        if done == outline.row_count:
            self.state.show_text("")
            return
        self.state.show_text(f"Working: {done:,} of {outline.row_count:,} rows so far.", "accent")
        self.channel.ask(
            "open", OpenTable(source, done), partial(self._grown, source), on_failure=self._cut_short
        )

    def _cut_short(self, outcome: Unfinished) -> None:
        self.state.show_text("")
        self.refuse(outcome)

    def _plot(self) -> None:
        """Values beyond the range of floats are plotted by their size, whatever was chosen."""
        if (outline := self.outline) is None:
            return
        sizes = [(x, log, note) for x, _, log, note in outline.samples]
        if self.log_action.isChecked() or any(log > FLOAT_DECADES for _, log, _ in sizes):
            curve, scale = size_series(f"|{outline.quantity}|", sizes)
            self.chart.set_series([curve])
        else:
            scale = Scale(outline.quantity)
            self.chart.set_series(
                value_series("", [(x, value, note) for x, value, _, note in outline.samples])
            )
        self.chart.set_scales(Scale(outline.x_title, is_whole=True), scale)
