from defusedxml.ElementTree import fromstring

from samples.reports.shapes import Drawing, Line, Marker, MarkerKind, Polyline, Rect, Sub, Text
from samples.reports.svg import svg

TYPED = '<b>"A&B"</b> γ_{x}'


def parsed(*shapes):
    return fromstring(svg(Drawing(100, 50, shapes, TYPED)))


def test_users_text_stays_text():
    root = parsed(Text(1, 2, TYPED), Marker(1, 2, title=TYPED, link='/s?a=1&b="2"'))
    text, link = root
    assert root.get("aria-label") == text.text == link.get("aria-label") == link[0].text == TYPED
    assert link.get("href") == '/s?a=1&b="2"'


def test_every_shape_is_drawn_without_a_style_attribute():
    markers = [Marker(5, 5, kind) for kind in MarkerKind]
    root = parsed(Line(0, 0, 1, 1, dash=(2, 1)), Polyline(((0, 0), (1, 1))), Rect(0, 0, 1, 1), *markers)
    assert [child.tag.partition("}")[2] for child in root] == [
        *("line", "polyline", "rect", "circle", "polygon", "polygon", "polygon")
    ]
    assert not any("style" in element.attrib for element in root.iter())


def test_the_baseline_comes_back_after_a_subscript():
    [text] = parsed(Text(0, 0, ("γ", Sub("d"), " = 1"), size=10))
    assert [(span.text, span.get("dy")) for span in text] == [("d", "2.2"), (" = 1", "-2.2")]


def test_links_are_not_hidden_inside_an_image():
    assert parsed(Marker(1, 1)).get("role") == "img"
    assert parsed(Marker(1, 1, link="/")).get("role") == "group"
