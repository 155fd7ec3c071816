from io import BytesIO

from pypdf import PdfReader
from pypdf.generic import ContentStream

from samples.reports.pdf.pen import Pen


def test_a_colour_is_set_once_and_again_wherever_the_canvas_has_lost_it():
    pen = Pen((600, 800), "")

    def boxes():
        pen.box(0, 0, 9, 9, "#ff0000")
        pen.box(9, 9, 9, 9, "#ff0000")

    with pen.measuring_from((0, 0)):
        boxes()
    boxes()
    pen.end_page()
    boxes()
    reader = PdfReader(BytesIO(pen.pdf().content))
    operations = [ContentStream(page.get_contents(), reader).operations for page in reader.pages]
    colours = [[operands for operands, operator in page if operator == b"rg"] for page in operations]
    assert colours == [[[1, 0, 0], [1, 0, 0]], [[1, 0, 0]]]
