"""A scrolling grid that asks for the cells which come into view."""

from collections.abc import Mapping
from itertools import accumulate

from PySide6.QtCore import QLineF, QModelIndex, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLabel, QTableView, QWidget

from nsgui.jobs.grid import ShownCell
from nsgui.notation.grid import Area, Cell, Layout, Marks
from nsgui.ui.grid.model import GridModel
from nsgui.ui.grid.painting import faded, paint_cells
from nsgui.ui.theme import colour

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_SPARE_ROWS, _SPARE_COLUMNS = 4, 2


class _Table(QTableView):
    resized = Signal()

    def __init__(self, cells: GridModel, name: str) -> None:
        super().__init__()
        self._cells = cells
        self.setModel(cells)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setSectionsClickable(False)
            header.setHighlightSections(False)
            header.setMinimumSectionSize(1)
            header.setResizeContentsPrecision(100)
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.verticalHeader().setDefaultSectionSize(round(1.65 * self.fontMetrics().height()))

    def shown(self) -> Area:
        bottom, right = self.rowAt(self.viewport().height() - 1), self.columnAt(self.viewport().width() - 1)
        return Area(
            max(self.rowAt(0), 0),
            max(self.columnAt(0), 0),
            bottom if bottom >= 0 else self._cells.rowCount() - 1,
            right if right >= 0 else self._cells.columnCount() - 1,
        )

    def box_of(self, row: int, column: int) -> QRectF:
        x, y = self.columnViewportPosition(column), self.rowViewportPosition(row)
        return QRectF(x, y, self.columnWidth(column), self.rowHeight(row))

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.shown()
        if self.isColumnHidden(shown.right):
            shown = shown._replace(right=shown.right - 1)
        with QPainter(self.viewport()) as painter:
            if shown.rows and shown.columns:
                paint_cells(painter, self._cells, shown, self.box_of)
            if self.hasFocus() and (current := self.currentIndex()).isValid():
                box = self.box_of(current.row(), current.column()).adjusted(4, 0, -4, -3.5)
                painter.setPen(faded("normal", 0.4))
                painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resized.emit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()  # Marks are cut to the cells in view, so their old pixels cannot be moved.


class GridView(QWidget):
    """Columns widen to fit what they have shown, and never narrow again, so that stepping does not jump about."""

    cells_wanted = Signal()
    """Some cell in view is missing: fetch `window_wanted` and pass the result to `add_cells`."""
    cell_picked = Signal(int, int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.model = GridModel(self)
        self.table, self._pinned = _Table(self.model, name), _Table(self.model, f"{name}, last column")
        self._corner = QLabel(self.table, indent=3)
        self._pinned.verticalHeader().hide()
        self._pinned.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._pinned.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pinned.horizontalScrollBar().setEnabled(False)
        self._widths: list[int] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for table, other in ((self.table, self._pinned), (self._pinned, self.table)):
            layout.addWidget(table)
            table.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
            table.clicked.connect(self._pick)
            table.activated.connect(self._pick)
        self._pinned.hide()
        self.table.verticalScrollBar().valueChanged.connect(self._check)
        self.table.horizontalScrollBar().valueChanged.connect(self._check)
        self.table.resized.connect(self._check)
        self.table.verticalHeader().geometriesChanged.connect(self._place_corner)

    def set_layout(self, layout: Layout) -> None:
        self.model.reset_to(layout)
        self._corner.setText(layout.corner)
        metrics, digit = self.fontMetrics(), self._digit()
        longest = max(layout.corner, *layout.rows[:300], *layout.rows[-300:], key=metrics.horizontalAdvance)
        self.table.verticalHeader().setFixedWidth(metrics.horizontalAdvance(longest) + 2 * digit)
        least = (6 if len(layout.columns) <= 30 else 14) * digit
        self._widths = [max(least, metrics.horizontalAdvance(label) + 2 * digit) for label in layout.columns]
        for column in range(len(self._widths)):
            self.table.setColumnHidden(column, False)
            self._pinned.setColumnHidden(column, column < len(self._widths) - 1)
            self._resize_column(column)
        self._pin()

    def window_wanted(self) -> Area:
        top, left, bottom, right = self.table.shown()
        rows = self.height() // self.table.verticalHeader().defaultSectionSize()
        bottom = max(bottom, top + rows - 1)
        return Area(top - _SPARE_ROWS, left - _SPARE_COLUMNS, bottom + _SPARE_ROWS, right + _SPARE_COLUMNS)

    def show_step(self, cells: Mapping[Cell, ShownCell], marks: Marks) -> None:
        """Replace all cells and marks, and bring the marks' focus into view."""
        self.model.cells, self.model.marks = {}, marks
        self._take(cells)
        if marks.focus is not None:
            self._reveal(*marks.focus)
        self._check()

    def add_cells(self, cells: Mapping[Cell, ShownCell]) -> None:
        self._take(cells)
        self._check()

    @property
    def is_filled(self) -> bool:
        shown = self.table.shown()
        return all((row, column) in self.model.cells for row in shown.rows for column in shown.columns)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._pin()

    def drawing_size(self) -> QSizeF:
        area = self._drawn_area()
        width = self.table.verticalHeader().width() + sum(self._widths[column] for column in area.columns)
        return QSizeF(width, (len(area.rows) + 1) * self.table.verticalHeader().defaultSectionSize())

    def draw(self, painter: QPainter) -> None:
        """The whole grid if it is small, and otherwise the part in view."""
        area, labels, size = self._drawn_area(), self.model.labels, self.drawing_size()
        margin, height = self.table.verticalHeader().width(), self.table.verticalHeader().defaultSectionSize()
        edges = list(accumulate(self._widths[area.left : area.right + 1], initial=margin))

        def box_of(row: int, column: int) -> QRectF:
            return QRectF(
                edges[column - area.left], (row - area.top + 1) * height, self._widths[column], height
            )

        paint_cells(painter, self.model, area, box_of)
        painter.setPen(colour("muted"))
        for place, label in enumerate([labels.corner, *labels.rows[area.top : area.bottom + 1]]):
            painter.drawText(QRectF(0, place * height, margin, height), Qt.AlignmentFlag.AlignVCenter, label)
        for column in area.columns:
            painter.drawText(
                box_of(area.top - 1, column).adjusted(0, 0, -self._digit(), 0), _RIGHT, labels.columns[column]
            )
        painter.drawLines([QLineF(0, height, size.width(), height), QLineF(margin, 0, margin, size.height())])

    def _drawn_area(self) -> Area:
        rows, columns = self.model.rowCount(), self.model.columnCount()
        is_whole = len(self.model.cells) == rows * columns
        return Area(0, 0, rows - 1, columns - 1) if is_whole else self.table.shown()

    def _digit(self) -> int:
        return self.fontMetrics().horizontalAdvance("0")

    def _take(self, cells: Mapping[Cell, ShownCell]) -> None:
        self.model.add(cells)
        bold = QFont(self.font())
        bold.setBold(True)
        metrics, padding = QFontMetrics(bold), round(1.7 * self._digit())
        for (_, column), cell in cells.items():
            if (width := metrics.horizontalAdvance(cell.text) + padding) > self._widths[column]:
                self._widths[column] = width
                self._resize_column(column)
        self._pin()

    def _resize_column(self, column: int) -> None:
        self.table.setColumnWidth(column, self._widths[column])
        self._pinned.setColumnWidth(column, self._widths[column])

    def _pin(self) -> None:
        if not self._widths:
            return
        overflows = self.table.verticalHeader().width() + sum(self._widths) > self.width()
        is_pinned = self.model.labels.pins_last_column and overflows
        self.table.setColumnHidden(len(self._widths) - 1, is_pinned)
        self._pinned.setFixedWidth(self._widths[-1] + 2 * self._pinned.frameWidth())
        self._pinned.setVisible(is_pinned)

    def _reveal(self, row: int, column: int) -> None:
        """Scroll only if the cell is out of view, and then far enough for the next steps to be in view too."""
        table = self.table
        table.updateGeometries()
        shown = table.shown()
        if not shown.top < row < shown.bottom:
            table.verticalScrollBar().setValue(row - len(shown.rows) // 2)
        box, bar = table.box_of(row, column), table.horizontalScrollBar()
        if not table.isColumnHidden(column) and (
            column <= shown.left or box.right() > table.viewport().width()
        ):
            bar.setValue(bar.value() + round(box.center().x()) - table.viewport().width() // 2)

    def _check(self) -> None:
        if not self.is_filled:
            self.cells_wanted.emit()

    def _place_corner(self) -> None:
        edge = self.table.frameWidth()
        self._corner.setGeometry(
            edge, edge, self.table.verticalHeader().width(), self.table.horizontalHeader().height()
        )

    def _pick(self, index: QModelIndex) -> None:
        self.cell_picked.emit(index.row(), index.column())
