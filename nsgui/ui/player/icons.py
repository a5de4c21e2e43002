"""The transport's icons, drawn in the palette's ink."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap

from nsgui.ui.theme import colour

_PIXELS, _UNITS = 64, 16
# Each is a list of strokes on a grid of 16 by 16.
_STROKES: dict[str, list[list[tuple[float, float]]]] = {
    "first": [[(4, 4), (4, 12)], [(12, 4), (8, 8), (12, 12)]],
    "back": [[(10, 4), (6, 8), (10, 12)]],
    "next": [[(6, 4), (10, 8), (6, 12)]],
    "last": [[(12, 4), (12, 12)], [(4, 4), (8, 8), (4, 12)]],
    "play": [[(5, 3.5), (12.5, 8), (5, 12.5)]],
    "pause": [[(5.5, 4), (5.5, 12)], [(10.5, 4), (10.5, 12)]],
}


def transport_icon(name: str) -> QIcon:
    pixmap = QPixmap(_PIXELS, _PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    ink = colour("accent" if name in ("play", "pause") else "normal")
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_PIXELS / _UNITS, _PIXELS / _UNITS)
        painter.setPen(QPen(ink, 2, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(ink)
        for stroke in _STROKES[name]:
            (painter.drawPolygon if name == "play" else painter.drawPolyline)([QPointF(*at) for at in stroke])
    return QIcon(pixmap)
