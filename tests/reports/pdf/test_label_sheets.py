from io import BytesIO
from itertools import pairwise

import pytest
from pypdf import PdfReader

from samples.reports.pdf import Label, labels
from tests.reports.pdf.dossiers import pages, text


def bars(result):
    """The left edge, bottom and width of each bar on the first page."""
    found = []

    def note(operator, operands, matrix, _):
        if operator == b"re":
            left, bottom, width, _ = map(float, operands)
            found.append((matrix[4] + left, matrix[5] + bottom, width))

    PdfReader(BytesIO(result.content)).pages[0].extract_text(visitor_operand_before=note)
    return found


def test_the_bars_spell_the_code():
    found = bars(labels([Label("A", "Can A")], "a4"))
    edges = [edge for left, _, width in found for edge in (left, left + width)]
    module = min(width for *_, width in found)
    widths = "".join(str(round((after - before) / module)) for before, after in pairwise(edges))
    # Code 128: start B (104), A (33), check (104 + 33) mod 103 = 34, stop.
    assert widths == "211214" + "111323" + "131123" + "2331112"


@pytest.mark.parametrize(("paper", "per_sheet"), [("a4", 21), ("letter", 30)])
def test_used_labels_are_skipped(paper, per_sheet):
    three = [Label(f"C{number}", f"Can {number}", "rack") for number in (1, 2, 3)]
    assert pages(labels(three, paper, skip=per_sheet - 1)) == ["Can 1 rack C1", "Can 2 rack C2 Can 3 rack C3"]


def test_a_label_lies_in_its_place_on_the_sheet():
    found = bars(labels([Label("S-000123-LONG-CODE", "Sample")], "letter", skip=4))
    # The middle label of the second row: 2.9375 to 5.5625 in across, 1.5 to 2.5 in from the top.
    assert 211.5 < found[0][0] < found[-1][0] < 400.5
    assert 792 - 180 < found[0][1] < 792 - 108


@pytest.mark.parametrize("code", ["Б12", "X" * 60, ""])
def test_a_code_that_cannot_be_scanned_gets_no_bars_and_a_warning(code):
    result = labels([Label(code, "Can")], "a4")
    assert bars(result) == []
    assert "No barcode" in text(result)
    assert code in result.warnings[0]


def test_a_negative_skip_is_refused():
    with pytest.raises(ValueError, match="negative"):
        labels([], "a4", skip=-1)
