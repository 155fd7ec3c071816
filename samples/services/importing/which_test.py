"""Which test a new can is for, where its sample has several of that kind open. A sheet cannot say."""

from collections.abc import Mapping

from django.utils.text import capfirst

from samples.models import Test
from samples.services.importing.cleaning import printable
from samples.services.importing.questions import MOST_ASKED
from samples.services.importing.report import Question, Report
from samples.services.importing.stored import StoredSample
from samples.services.intake.fitting import fitting
from samples.soil.facts import SpecimenFacts
from samples.soil.wording import some_of


def _words(test: Test) -> str:
    return f"{test} ({test.client_name})" if test.client_name else str(test)


class WhichTest:
    def __init__(self, answers: Mapping[str, int]) -> None:
        self._answers = answers
        self.chosen: dict[int, Test] = {}  # by the id of the file's specimen
        self._asked: list[Question] = []
        self._taken: dict[str, None] = {}

    def settle(self, sample: StoredSample, row: SpecimenFacts, name: str, place: str) -> None:
        default = fitting(sample.tests, row.purpose)
        if default is None:
            return
        alike = {
            test.pk: test
            for test in sample.tests
            if test.kind == default.kind and not test.external and test.state in Test.OPEN
        }
        if len(alike) < 2:
            return
        key = f"test of {sample.id}, {place}"
        test = self.chosen[row.id] = alike.get(self._answers.get(key, 0), default)
        self._taken[f"{name} to its {_words(test)}"] = None
        choices = [(pk, capfirst(_words(each))) for pk, each in alike.items()]
        named = printable(f"{name}, can {row.can}" if row.can else name)
        why = f"It has several open {test.kind} tests."
        self._asked.append(Question(key, printable(place), named, why, choices, test.pk, of_test=True))

    def tell(self, report: Report) -> None:
        report.questions += self._asked[:MOST_ASKED]
        if self._taken:
            report.warnings.append(
                f"Where several tests are open, the new cans go like this: {some_of(list(self._taken))}. "
                "A can is moved to another test on its sample's page."
            )
