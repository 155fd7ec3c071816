"""The samples of a file that are in doubt: what a person is asked, has answered, and a program is told."""

from collections.abc import Mapping
from functools import cached_property

import msgspec

from samples.services.importing.report import NEW_SAMPLE, Question, Report
from samples.services.importing.stored import Stored
from samples.soil.wording import listed, some_of

MOST_ASKED = 300


class Questions:
    def __init__(self, stored: Stored, sha256: str, answers: Mapping[str, int]) -> None:
        self._stored, self._sha256, self._answers = stored, sha256, answers
        self._asked: dict[int, Question] = {}  # by their order in the file

    @cached_property
    def _earlier(self) -> dict[tuple[str, bool], int]:
        """Answers by their key, and by whether they were about this very file."""
        standing = self._stored.project.imports.filter(undone_at=None).order_by("id")
        return {
            (question.key, sha256 == self._sha256): question.answer
            for sha256, asked in standing.values_list("sha256", "reading__questions")
            for question in msgspec.convert(asked or [], list[Question])
        }

    def answer(self, key: str, *, any_file: bool) -> int | None:
        """Given now, or else to an earlier import of this file, or of any."""
        if key in self._answers:
            return self._answers[key]
        return self._earlier.get((key, True), self._earlier.get((key, False)) if any_file else None)

    def add(self, question: Question, order: int) -> None:
        self._asked[order] = question

    def tell(self, report: Report) -> None:
        """Of too many, those that would make a twin are asked."""
        asked = [self._asked[order] for order in sorted(self._asked)]
        new = [each for each in asked if each.answer == NEW_SAMPLE]
        placed = [each for each in asked if each.answer != NEW_SAMPLE]
        keys = {each.key for each in [*new, *placed][:MOST_ASKED]}
        report.questions = [each for each in asked if each.key in keys]
        report.unasked = len(self._asked) - len(report.questions)
        if new:
            doubts = [f"{each.named} ({_others(each)})" for each in new]
            report.warnings.append(
                f"Taken as new samples, though they may be the logged ones in brackets: {some_of(doubts)}."
            )
        if placed:
            taken = [f"{each.named} as {dict(each.choices)[each.answer]}" for each in placed]
            report.notes.append(f"Where there was a choice of samples, these were taken: {some_of(taken)}.")


def _others(question: Question) -> str:
    names = [name for pk, name in question.choices if pk != NEW_SAMPLE]
    return listed(names[:3] + ["others"] * (len(names) > 3), "or")
