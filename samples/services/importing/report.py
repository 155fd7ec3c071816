"""What an import did or would do, as it is stored with the import and shown."""

import hashlib
from collections.abc import Iterator

from msgspec import Struct, field

from samples.formats.reading import Column
from samples.formats.schedule import Work
from samples.soil.flags import Flag
from samples.soil.wording import counted, listed

MOST_LISTED = 500
NEW_SAMPLE = 0  # as the answer to a question
# What can become of a row that is stored already, from the least to the most telling.
OUTCOMES = UNCHANGED, DIFFERS, FILLED_IN, CORRECTED = ("unchanged", "differs", "filled in", "corrected")


class Difference(Struct, frozen=True):
    """Between a stored value and the file's."""

    where: str
    what: str
    stored: str
    given: str
    note: str = ""

    def __str__(self) -> str:
        values = f"{self.stored or 'blank'} here and {self.given or 'blank'} in the file"
        return f"{self.where}: {self.what} is {values}. {self.note}".rstrip()


class Differences(Struct):
    count: int = 0
    listed: list[Difference] = []  # the first few hundred
    digest: str = ""  # of them all, so that only what was shown gets confirmed

    def add(self, difference: Difference) -> None:
        self.count += 1
        self.digest = hashlib.sha256(f"{self.digest}{difference}".encode()).hexdigest()
        if len(self.listed) < MOST_LISTED:
            self.listed.append(difference)

    @property
    def unlisted(self) -> int:
        return self.count - len(self.listed)

    def lines(self, most: int = MOST_LISTED) -> Iterator[str]:
        yield from (f"  {difference}" for difference in self.listed[:most])
        if self.count > most:
            yield f"  and {self.count - most:,} more."


class Value(Struct, frozen=True):
    text: str
    assumed: bool


class PreviewRow(Struct, frozen=True):
    """A row of the file with its results, rounded for reading."""

    place: str
    outcome: str
    boring: str
    sample: str
    depth: str
    can: str
    masses: list[str]  # tare, wet and dry
    values: list[Value]  # w, e, n, γ and γsub
    basis: str
    flags: list[Flag]
    match: str = ""  # "matches B-1 S-1 at 1.50 m" or "new sample"


class PreviewTest(Struct, frozen=True):
    """A limits or compaction test with its result, rounded for reading."""

    sample: str
    test: str
    result: str
    flags: list[Flag]

    def __str__(self) -> str:
        codes = ", ".join(dict.fromkeys(flag.code for flag in self.flags))
        return f"{self.sample}, {self.test}: {self.result or 'no result'}{codes and f' ({codes})'}"


class Question(Struct, frozen=True):
    """Which stored sample some rows mean, or which of its tests a row is for."""

    key: str
    where: str
    named: str  # as the file has it
    why: str
    choices: list[tuple[int, str]]  # samples by their ids, and NEW_SAMPLE
    answer: int  # a person's, or else the default
    waiting: list[int] = []  # the choices that wait for the rows' kind of test
    of_test: bool = False  # the choices are then tests

    def options(self) -> list[tuple[int, str]]:
        return [(pk, f"{name}, waiting" if pk in self.waiting else name) for pk, name in self.choices]


class ScheduledName(Struct):
    """One of the client's names for a test, and what becomes of the rows that have it."""

    name: str
    work: tuple[Work, ...]
    rows: int = 0
    ordered: int = 0
    known: int = 0  # ordered before
    done: int = 0
    cancelled: int = 0

    @staticmethod
    def words(work: tuple[Work, ...]) -> str:
        """A density is found by a moisture test."""
        kinds = dict.fromkeys((Work.MOISTURE, *work) if Work.DENSITY in work else work)
        return listed(list(kinds)).capitalize() or "Not done here"

    @property
    def understood(self) -> str:
        return self.words(self.work)


class Report(Struct):
    project_code: str
    new_project: bool
    units: str
    import_id: int | None = None  # None after a dry run, and where there was nothing to store
    notes: list[str] = []  # how the file was read
    warnings: list[str] = []  # what was decided in matching it with the project
    columns: list[Column] = []
    sheets: list[str] = []
    left_out: list[str] = []  # every row that was not read, with its reason
    unread_sheets: list[str] = []  # likewise every worksheet that holds something
    borings: int = 0  # added, like the next three
    samples: int = 0
    specimens: int = 0
    reported: int = 0
    strata: int = 0  # added where a boring had none at those depths
    unchanged: int = 0  # rows
    differing: int = 0  # rows that are not what is stored, and change nothing
    omitted: int = 0  # withdrawals that are offered, whether taken or declined
    filled: Differences = field(default_factory=Differences)
    corrected: Differences = field(default_factory=Differences)  # these need confirming
    kept: Differences = field(default_factory=Differences)  # the stored value stands
    blocked: Differences = field(default_factory=Differences)  # these stop the import
    row_count: int = 0
    flagged: int = 0  # rows
    rows: list[PreviewRow] = []  # the first ones, and flagged ones after them
    result_count: int = 0
    results_flagged: int = 0
    results: list[PreviewTest] = []  # likewise
    questions: list[Question] = []
    unasked: int = 0  # further questions, which take their defaults
    method_id: int | None = None  # the project's
    scheduled: list[ScheduledName] = []
    chosen_names: dict[str, tuple[Work, ...]] = {}  # those that a person explained
    tests: dict[str, int] = {}  # that the schedule orders, by kind
    untested: int = 0  # new samples without a can or a result, in a file without a schedule
    usual_tests: int = 0  # the moisture tests that these get
    unscheduled: int = 0  # waiting moisture tests of its samples that no schedule has asked for
    closed: int = 0  # waiting tests that were done elsewhere
    weighed: int = 0  # rows with masses, which can name a balance and an oven
    equipped: int = 0  # stored specimens whose equipment is filled in

    @property
    def ordered(self) -> int:
        return sum(self.tests.values()) + self.usual_tests

    def asked(self) -> str:
        kinds = {question.of_test for question in self.questions}
        if len(kinds) > 1:
            return "Which sample or test is it?"
        return "Which test is it for?" if any(kinds) else "Which sample is it?"

    def understanding(self) -> Iterator[str]:
        """For those who see no preview."""
        for each in self.scheduled:
            counts = {"ordered": each.ordered, "here already": each.known, "done": each.done}
            counts["cancelled"] = each.cancelled
            said = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
            yield f"Scheduled “{each.name}”: {each.understood.lower()}; {said or counted(each.rows, 'row')}."

    @property
    def changes_anything(self) -> bool:
        added = (self.borings, self.samples, self.specimens, self.reported, self.ordered, self.closed)
        return any((*added, self.strata, self.filled.count, self.corrected.count))

    def added(self) -> str:
        counts = {
            "boring": self.borings,
            "stratum": self.strata,
            "sample": self.samples,
            "specimen": self.specimens,
            "reported result": self.reported,
            **{f"{kind} test": number for kind, number in self.tests.items()},
        }
        return ", ".join(counted(number, noun) for noun, number in counts.items() if number) or "nothing"

    def summary(self) -> str:
        parts = (
            ("filled in", self.filled.count, "value"),
            ("corrected", self.corrected.count, "value"),
            ("done elsewhere", self.closed, "test"),
            ("unchanged", self.unchanged, "row"),
            ("differing from what is stored", self.differing, "row"),
            ("left out", len(self.left_out), "row"),
            ("not read", len(self.unread_sheets), "worksheet"),
        )
        said = (f"; {what}: {counted(number, noun)}" for what, number, noun in parts if number)
        return f"Added: {self.added()}{''.join(said)}."
