"""A document gives what a flag found, and none of its advice for the bench."""

import ast
import re
from pathlib import Path

import pytest

from samples.reports.findings import finding
from samples.soil import checks

# Every way that a finding opens. "X" is a value put into the text.
FINDS = re.compile(r"(X+|w|A|The|There|It|LL|Some|No|Gs|With|By|For|Two|Such|More|Specimens)\b")
ORDERS = re.compile(r"(?i)\b(again|retest|enter|void|weigh it|check (the|that|it)|put|use)\b")


def sentences_of_flags():
    """Read from the source, so that a new check's wording is held to this too."""
    for path in sorted(Path(checks.__file__).parent.glob("*.py")):
        if "Flag(" not in (source := path.read_text()):
            continue
        nodes = list(ast.walk(ast.parse(source)))
        inner = {id(part) for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.JoinedStr):
                text = "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
            elif isinstance(node, ast.Constant) and id(node) not in inner | docstrings:
                text = str(node.value)
            else:
                continue
            text = re.sub(r"X ?(?=[A-Z][a-z])", "X. ", text.strip())  # that value ended a sentence
            found = re.split(r"(?<=\.) ", text)
            yield from (each for each in found if each.endswith(".") and re.match(r"[A-Zw]\w* \w", each))


def test_every_sentence_of_every_check_is_a_finding_that_stays_or_advice_that_goes():
    sentences = set(sentences_of_flags())
    assert len(sentences) > 60
    for sentence in sentences:
        left = finding(f"The first. {sentence} The last.")
        if FINDS.match(sentence):
            assert left.startswith(f"The first. {sentence.split(':')[0].rstrip('.')}"), sentence
            assert not ORDERS.search(left), sentence
        else:
            assert left == "The first. The last.", sentence


@pytest.mark.parametrize(
    ("message", "found"),
    [
        (
            "The oven read 90 °C and 130 °C. The soil may not be dry: dry it again at the right temperature. "
            "More than water may have been driven off: consider a retest.",
            "The oven read 90 °C and 130 °C. The soil may not be dry. "
            "More than water may have been driven off.",
        ),
        (
            "The water does not fit. Check the volume. w is 52.0 %, against 30.1 % above. "
            "If dry + can is 61.28 g, w is 30.2 %. Weigh can No. A5 again.",
            "The water does not fit. w is 52.0 %, against 30.1 % above.",
        ),
        (
            "The balance (Lab. Test bench) reads to 0.1 g. Use a finer balance.",
            "The balance (Lab. Test bench) reads to 0.1 g.",
        ),
        (
            "The empty can is given as “lost. Check book”, which is not a mass. "
            "Dry + can is negative (-3 g). Enter the mass.",
            "The empty can is given as “lost. Check book”, which is not a mass. "
            "Dry + can is negative (-3 g).",
        ),
    ],
)
def test_no_finding_is_lost_behind_advice_or_a_name(message, found):
    assert finding(message) == found
