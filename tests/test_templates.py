"""DjHTML keeps the templates indented, but it breaks no line."""

from tests.servers import CHECKOUT

LONGEST = 120


def test_at_most_one_template_line_in_a_hundred_is_long():
    lengths = {
        f"{path.relative_to(CHECKOUT)}:{number}": len(line)
        for package in ("labsys", "samples")
        for path in (CHECKOUT / package / "templates").rglob("*.html")
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
    }
    too_long = [place for place, length in lengths.items() if length > LONGEST]
    assert lengths
    assert len(too_long) <= len(lengths) / 100, too_long
