"""Made-up sheets whose masses are known: a reading is right or is refused, and nothing crashes."""

import contextlib
import csv
import io
from decimal import Decimal

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from samples.formats.errors import Unreadable
from tests.formats.sheets.builders import read, specimens, workbook
from tests.formats.sheets.files.test_workbooks import TABLE, with_sheet
from tests.formats.sheets.layout.test_layouts import LAYOUTS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150, phases=[Phase.generate])

BOOK = workbook({"Log": TABLE})
HEADERS = [
    ("Sample", "Can No.", "Mass of can", "Can + wet soil", "Can + dry soil", "Remarks"),
    ("Muestra", "N° de tara", "Peso tara", "Suelo húmedo + tara", "Suelo seco + tara", "Observaciones"),
    ("Amostra", "Nº da cápsula", "Massa da cápsula", "Cápsula + solo úmido", "Cápsula + solo seco", "Obs."),
    ("Échantillon", "N° tare", "Masse de la tare", "Masse totale humide", "Masse totale sèche", "Remarques"),
    ("Probe", "Behälter Nr.", "Tara", "Feuchte Probe + Behälter", "Trockene Probe + Behälter", "Bemerkung"),
]
REMARKS = [
    "",
    "soft, grey",
    'gravel to 1"',
    "wet; dry on top",
    "Total",
    "re-weighed\nnext day",
    "2 stones",
    "dry",
]
parts = st.tuples(st.integers(50, 90_000), st.integers(500, 400_000), st.integers(1, 300))


@seeded
@given(
    parts=st.lists(parts, min_size=1, max_size=6),
    headers=st.sampled_from(HEADERS),
    order=st.permutations(range(6)),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", " ")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    remarks=st.lists(st.sampled_from(REMARKS), min_size=6, max_size=6),
    titled=st.booleans(),
    turned=st.booleans(),
    kilograms=st.booleans(),
)
def test_any_way_of_writing_a_sheet_gives_its_masses(
    parts, headers, order, separator, marks, encoding, remarks, titled, turned, kilograms
):
    grams = [
        [Decimal(each).scaleb(-2) for each in (tare, tare + soil + soil * w // 100, tare + soil)]
        for tare, soil, w in parts
    ]

    def written(mass):
        text = f"{mass.scaleb(-3) if kilograms else mass:,f}"
        return text.translate({ord("."): marks[0], ord(","): marks[1]})

    rows = [[f"{header} (kg)" if kilograms and 2 <= at <= 4 else header for at, header in enumerate(headers)]]
    rows += [[f"S-{at}", str(at + 1), *map(written, masses), remarks[at]] for at, masses in enumerate(grams)]
    rows = [[row[at] for at in order] for row in rows]
    if turned:
        rows = list(zip(*rows, strict=True))
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([["Laboratory log"], [], *rows] if titled else rows)
    found = specimens(read(text.getvalue().encode(encoding)))
    assert [[each.tare_g, each.wet_g, each.dry_g] for each in found] == grams


@seeded
@given(st.sampled_from(sorted(LAYOUTS.values())), st.data())
def test_a_damaged_sheet_is_read_or_refused(text, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = (
            text[:at]
            + data.draw(st.text(',;"\n\t 0.-e:=²٣é', max_size=4))
            + text[at + data.draw(st.integers(0, 30)) :]
        )
    with contextlib.suppress(Unreadable):
        reading = read(text, work_list=data.draw(st.booleans()))
        assert len(specimens(reading)) == sum(len(sample.specimens) for sample in reading.samples)


@seeded
@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    *HEADERS[0],
                    *HEADERS[4],
                    "",
                    "-",
                    "1",
                    "30.5",
                    "1,500",
                    "g",
                    "m1",
                    "W2",
                    "Gs",
                    "Volume",
                    "w",
                    "Depth",
                    "B-1",
                ]
            ),
            max_size=7,
        ),
        max_size=7,
    )
)
def test_any_jumble_of_cells_is_read_or_refused(rows):
    with contextlib.suppress(Unreadable):
        assert read("\n".join(map("\t".join, rows))).samples


@seeded
@given(st.data())
def test_a_damaged_workbook_is_read_or_refused(data):
    book = bytearray(BOOK)
    book[data.draw(st.integers(0, len(book) - 1))] = data.draw(st.integers(0, 255))
    odd = st.sampled_from(["", "0", "-1", "A1", "1e999", "ZZZZ9", "s", "b", "7"])
    cell = '<w><row r="{}"><c r="{}" t="{}" s="{}"><v>{}</v></c></row><mergeCell ref="{}"/></w>'
    for content in (bytes(book), with_sheet(cell.format(*(data.draw(odd) for _ in range(6))))):
        with contextlib.suppress(Unreadable):
            assert [each.dry.text for each in specimens(read(content))] == ["133.14", "143.05", "128.6"]
