"""Pictures of what is on screen, as PNG or as vector SVG."""

from collections.abc import Sequence
from typing import Protocol

from PySide6.QtCore import QBuffer, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPainter, QPalette
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from nsgui.jobs.export import WriteFile
from nsgui.ui.services import Services
from nsgui.ui.theme import colour

_PNG_SCALE = 2


class Drawing(Protocol):
    def drawing_size(self) -> QSizeF: ...

    def draw(self, painter: QPainter) -> None:
        """Paint at that size, with the top left corner at the origin."""


class Words:
    """A paragraph as a `Drawing`."""

    def __init__(self, text: str, width: float, *, bold: bool = False) -> None:
        self._text, self._font = text, QFont(QApplication.font())
        self._font.setBold(bold)
        self._box = QRectF(0, 0, width, 0)
        self._box.setHeight(
            QFontMetricsF(self._font).boundingRect(self._box, Qt.TextFlag.TextWordWrap, text).height()
        )

    def drawing_size(self) -> QSizeF:
        return self._box.size()

    def draw(self, painter: QPainter) -> None:
        painter.setFont(self._font)
        painter.setPen(colour("normal"))
        painter.drawText(self._box, Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip, self._text)


def save_drawings(services: Services, parent: QWidget, name: str, parts: Sequence[Drawing]) -> None:
    """Ask where to save, and write the parts one below another. The file's suffix chooses the format."""
    images = {".png": to_png(parts), ".svg": to_svg(parts)}  # Now: the parts may change behind the dialog.
    if path := services.ask_save_path(parent, "Save as a picture", name, "PNG (*.png)", "SVG (*.svg)"):
        if path.suffix.lower() in images:
            services.export(WriteFile(path, images[path.suffix.lower()]))
        else:
            services.trouble.emit("Nothing was exported. A picture's name must end in .png or .svg.")


def to_png(parts: Sequence[Drawing]) -> bytes:
    image = QImage(_size(parts) * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(image) as painter:
        _paint(painter, parts)
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # The stub asks for bytes, which Qt refuses.
    return bytes(buffer.data().data())


def to_svg(parts: Sequence[Drawing]) -> bytes:
    buffer, generator, size = QBuffer(), QSvgGenerator(), _size(parts)
    generator.setOutputDevice(buffer)
    generator.setTitle("nsgui")
    generator.setDescription("")
    generator.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
    generator.setSize(size)
    generator.setViewBox(QRectF(QPointF(), size))
    with QPainter(generator) as painter:
        _paint(painter, parts)
    return bytes(buffer.data().data())


def _gap() -> float:
    return 0.7 * QFontMetricsF(QApplication.font()).height()


def _size(parts: Sequence[Drawing]) -> QSize:
    sizes = [part.drawing_size() for part in parts]
    height = sum(size.height() + _gap() for size in sizes) + _gap()
    return QSizeF(max(size.width() for size in sizes) + 2 * _gap(), height).toSize()


def _paint(painter: QPainter, parts: Sequence[Drawing]) -> None:
    painter.fillRect(QRectF(QPointF(), _size(parts)), QApplication.palette().color(QPalette.ColorRole.Base))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(_gap(), _gap())
    for part in parts:
        painter.save()
        painter.setFont(QApplication.font())
        part.draw(painter)
        painter.restore()
        painter.translate(0, part.drawing_size().height() + _gap())
