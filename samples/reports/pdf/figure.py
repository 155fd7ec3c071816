"""A Drawing on a PDF page."""

from samples.reports.pdf.pen import Pen
from samples.reports.pdf.typesetter import Style, subscript
from samples.reports.shapes import Drawing, Line, Marker, Point, Polyline, Rect, Shape, Sub, Text


def draw(pen: Pen, drawing: Drawing, origin: Point, scale: float = 1) -> None:
    with pen.measuring_from(origin, scale):
        for shape in drawing.shapes:
            _draw(pen, shape)


def _draw(pen: Pen, shape: Shape) -> None:
    match shape:
        case Marker() if corners := shape.corners():
            pen.polygon(corners, shape.fill, shape.stroke, shape.stroke_width)
        case Marker():
            pen.circle((shape.x, shape.y), shape.radius, shape.fill, shape.stroke, shape.stroke_width)
        case Line():
            pen.polyline(((shape.x1, shape.y1), (shape.x2, shape.y2)), shape.stroke, shape.width, shape.dash)
        case Polyline():
            pen.polyline(shape.points, shape.stroke, shape.width, shape.dash)
        case Rect():
            pen.box(shape.x, shape.y, shape.width, shape.height, shape.fill, shape.stroke, shape.stroke_width)
        case Text():
            words = "".join(subscript(run.text) if isinstance(run, Sub) else run for run in shape.runs)
            with pen.measuring_from((shape.x, shape.y), upwards=shape.upwards):
                pen.text(0, 0, words, Style(shape.size, shape.bold, shape.fill), shape.anchor)
