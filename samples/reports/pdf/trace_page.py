"""The trace of one test: from its numbers down to the records and the equipment behind them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from samples.reports.notes import ASSUMED
from samples.reports.pdf import theme
from samples.reports.pdf import trace_words as words
from samples.reports.pdf.cells import ASSUMED_LEGEND, depth_range, results
from samples.reports.pdf.document import Document
from samples.reports.pdf.pen import Pdf
from samples.reports.pdf.text_table import Column, Row, text_table
from samples.reports.pdf.trace_words import UNKNOWN
from samples.reports.pdf.typesetter import notation
from samples.reports.trace import Instrument, Trace, Weighed, quantities_in
from samples.soil import display, naming, outcome_working, outcomes
from samples.soil.facts import Purpose, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.kinds import KINDS
from samples.soil.quantities import QUANTITIES
from samples.soil.readings import reading_words
from samples.soil.results import Assessment, Line, Outcome
from samples.soil.units import Units

_GROSS = {"tare": "Empty can", "wet": "Wet + can", "dry": "Dry + can"}
_NET = {"tare": "Empty can", "wet": "Wet soil", "dry": "Dry soil"}
_BOLD = theme.SMALL._replace(bold=True)
_NOTE = theme.SMALL._replace(colour=theme.CAUTION)
_FAULT = theme.SMALL._replace(colour=theme.ALARM)
_MOST_VALUES = 6  # of a test with many lines, where it is only summed up


def _can(can: SpecimenFacts) -> str:
    return (can.can or f"no. {can.id}") + (" (void)" if can.void_reason else "")


def _in_brief(assessment: Assessment, units: Units) -> str:
    found = [outcomes.in_brief(each, assessment.facts, units) for each in assessment.outcomes]
    lines = [line for line in assessment.lines() if line.reported or not any(found)]
    said = [
        ", ".join(
            f"{quantity.symbol} {values[name]} {quantity.unit}".strip()
            for name, quantity in quantities_in([values], units).items()
        )
        for values in (results(line, assessment.facts, units) for line in lines[:_MOST_VALUES])
    ]
    more = f" and {len(lines) - _MOST_VALUES} more" if len(lines) > _MOST_VALUES else ""
    return "; ".join(each or "no result" for each in (*filter(None, found), *said)) + more


def _identity(document: Document, trace: Trace) -> None:
    sample, units, signed = trace.assessment.facts, trace.dossier.units, trace.approval
    live = [can for can in sample.specimens if not can.void_reason]
    depths = depth_range(sample, units)
    basis = next(
        filter(None, (display.basis_words(line.phases, sample) for line in trace.assessment.lines())), ""
    )
    document.fields(
        [
            ("Project", document.project),
            ("Sample", naming.label(sample.boring, sample, units)),
            ("Depth", f"{depths} {units.length}" if depths else UNKNOWN),
            ("Test", trace.title),
            ("Method", "; ".join(dict.fromkeys(words.method(can.method or sample.method) for can in live))),
            ("Basis", basis),
            ("Approved", f"{theme.day(signed.on)}, {signed.by}" if signed else f"No ({trace.state.lower()})"),
            ("Values as in report", trace.report),
        ]
    )
    if trace.today:
        notice = (
            f"This test was reopened after report {trace.report}. The values and weighings here are that "
            f"report’s. The test is now {trace.state.lower()}, and gives: {_in_brief(trace.today, units)}."
        )
        document.paragraph(notice, theme.STRONG._replace(colour=theme.ALARM))


def _result_lines(assessment: Assessment) -> Iterator[tuple[str, SpecimenFacts | None, Line, bool]]:
    """Each with whether it is a result of the test, and not one of the cans of a mean or a curve."""
    averaged = [each for each in assessment.by_specimen() if each[0].counts_for_sample]
    for line in assessment.lines():
        if line.specimen:
            yield _can(line.specimen), line.specimen, line, not assessment.outcomes
        elif line.reported:
            yield line.reported.reference or "Reported", None, line, True
        elif len(averaged) == 1:
            yield _can(averaged[0][0]), averaged[0][0], line, True
        elif averaged:
            for can, result in averaged:
                yield _can(can), can, Line(result.phases, line.depth_m, specimen=can), False
            yield (
                f"Mean of {assessment.averaged()}" if line.phases.w is not None else "Mean",
                None,
                line,
                True,
            )


def _results(document: Document, trace: Trace) -> None:
    sample, units = trace.assessment.facts, trace.dossier.units
    lines = list(_result_lines(trace.assessment))
    values = [results(line, sample, units) for _, _, line, _ in lines]
    quantities = quantities_in(values, units)
    rows = []
    for (name, can, line, is_result), its in zip(lines, values, strict=True):
        working = words.reported(line.reported) if line.reported else ""
        if can and line.phases.w is not None:
            dry_soil = f"{can.dry_g:f}" if can.net else f"({can.dry_g:f} − {can.tare_g:f})"
            working = f"w = 100 × ({can.wet_g:f} − {can.dry_g:f}) / {dry_soil}"
        if line.depth_m != sample.top_m:
            name += f", at {display.length(line.depth_m, units)} {units.length}"
        figures = [its.get(key, "") for key in quantities]
        rows.append(
            Row(
                [name, working or ("" if its else "no result"), *figures], _BOLD if is_result else theme.SMALL
            )
        )
    columns = [
        Column(f"{each.symbol} {each.unit}".strip(), 12 if each.subscript else 9, figures=True)
        for each in quantities.values()
    ]
    title = "Cans" if trace.assessment.outcomes and sample.specimens else "Results"
    text_table(document, title, [Column("Can", 14), Column("From", 38), *columns], rows)
    if any(text.endswith(ASSUMED) for its in values for text in its.values()):
        document.legend.add(ASSUMED_LEGEND)
    if not (rows or trace.assessment.outcomes):
        document.paragraph("This test has no result.")
    if outcomes.unsigned(trace.assessment):
        document.paragraph("The approval is from version 0.1.0, and covers only the cans.", theme.SMALL)


def _outcome(document: Document, trace: Trace, outcome: Outcome) -> None:
    sample, units = trace.assessment.facts, trace.dossier.units
    document.heading(KINDS[outcomes.kind_of(outcome)].title if outcome.reported else "Result")
    known = [(QUANTITIES[units][name], text) for name, text, _ in outcomes.figures(outcome, sample, units)]
    if outcomes.has_result(outcome):
        document.fields(
            [
                (each.words, text if text == outcomes.NON_PLASTIC else f"{text} {each.unit}".strip())
                for each, text in known
                if text
            ]
        )
    else:
        document.paragraph("No result.", theme.STRONG, after=2)
    said = outcome_working.statements(outcome, sample, units)
    if theirs := outcome.reported:
        said.insert(0, words.reported(theirs))
    if said:
        document.paragraph(" ".join(said), theme.SMALL)
    headings, rows = outcome_working.points_table(outcome, sample, units)
    columns = [Column(notation(each), 10, figures=each not in outcome_working.OF_WORDS) for each in headings]
    text_table(document, "Points", columns, [Row(row) for row in rows])


def _weighing(can: SpecimenFacts, each: Weighed, keys: dict[Instrument, int]) -> list[str]:
    mass = each.mass
    grams = "withdrawn" if mass is None else f"“{mass.text}”" if mass.grams is None else f"{mass.grams:f}"
    cells = [(_NET if can.net else _GROSS)[each.kind], grams]
    if mass is None:
        return [*cells, ""]
    weighed, entered = words.act(each.weighed), words.act(each.entered)
    balance = (
        f"{each.balance.name} [{keys.setdefault(each.balance, len(keys) + 1)}]" if each.balance else UNKNOWN
    )
    return [
        *cells,
        each.source or UNKNOWN,
        weighed,
        "the same" if entered == weighed != UNKNOWN else entered,
        balance,
    ]


def _can_rows(can: SpecimenFacts, trace: Trace, keys: dict[Instrument, int]) -> Iterator[Row]:
    found = trace.cans[can.id]
    if can.net:
        yield Row(["", "The balance was zeroed on the can."], ruled=False)
    elif can.tare is None:
        yield Row(["", _GROSS["tare"], "", UNKNOWN], ruled=False)
    for each in found.weighings:
        yield Row(["", *_weighing(can, each, keys)], ruled=False)
        for made in each.corrections:
            yield Row(["", "", "", words.correction(made)], _NOTE, ruled=False)
    if can.volume:
        yield Row(["", "Volume", "", words.volume(can, can.volume)], ruled=False)
    if can.purpose is Purpose.LIMITS:
        yield Row(["", "Reading", "", reading_words(can) or UNKNOWN], ruled=False)
    if found.imported:
        yield Row(["", words.imported(found.imported)], theme.CAPTION, ruled=False)
    if can.void_reason:
        yield Row(["", f"Voided: {can.void_reason}"], _NOTE, ruled=False)


def _weighings(document: Document, trace: Trace) -> None:
    keys: dict[Instrument, int] = {}
    rows = []
    for can in trace.assessment.facts.specimens:
        first, *rest = list(_can_rows(can, trace, keys)) or [Row(["", UNKNOWN])]
        rows += [Row([_can(can), *first.cells[1:]], first.style), *rest]
    columns = [
        *(Column("Can", 8), Column("Mass", 9), Column("g", 8, figures=True), Column("Source", 14)),
        *(Column("Weighed", 24), Column("Entered", 24), Column("Balance", 16)),
    ]
    text_table(document, "Weighings", columns, rows)
    columns = [
        Column("", 4),
        Column("Balance", 24),
        Column("Calibration that stood", 26),
        Column("Checks", 52),
    ]
    rows = [
        Row(
            [f"[{key}]", words.instrument(used), words.calibration(used), words.checks(used)],
            _FAULT if used.in_doubt else theme.SMALL,
        )
        for used, key in keys.items()
    ]
    text_table(document, "Balances", columns, rows)


def _drying(document: Document, trace: Trace) -> None:
    """Cans that were dried alike share their rows."""
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = defaultdict(list)
    doubted = set()
    for can in trace.assessment.facts.specimens:
        stays: list[tuple[str, ...]] = []
        for stay, oven in zip(can.dryings or (None,), trace.cans[can.id].ovens, strict=True):
            times = f"In: {words.moment(stay.in_at)}\nOut: {words.moment(stay.out_at)}" if stay else UNKNOWN
            time = "" if stays else words.drying_time(can)
            stays.append(
                (words.instrument(oven), words.calibration(oven), times, time, words.temperatures(can, stay))
            )
            if oven and oven.in_doubt:
                doubted.add(stays[-1])
        alike[tuple(stays)].append(_can(can))
    rows = [
        Row(
            ["" if place else ", ".join(cans), *stay],
            _FAULT if stay in doubted else theme.SMALL,
            ruled=not place,
        )
        for stays, cans in alike.items()
        for place, stay in enumerate(stays)
    ]
    columns = [
        *(Column("Can", 8), Column("Oven", 17), Column("Calibration that stood", 26)),
        *(Column("Times", 16), Column("Time in the oven", 12), Column("Temperature", 23)),
    ]
    text_table(document, "Drying", columns, rows)


def _flags(document: Document, assessment: Assessment) -> None:
    raised: list[tuple[str, Sequence[Flag]]] = [("", assessment.flags)]
    raised += ((_can(can), result.flags) for can, result in assessment.by_specimen())
    raised += (("", flags) for flags in assessment.reported_flags)
    raised += (("", outcome.flags) for outcome in assessment.outcomes)
    alike: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for name, flags in raised:
        for flag in flags:
            given = flag.accepted
            verdict = (
                f"Accepted by {given.by}: {given.reason}"
                if given
                else f"{flag.severity.capitalize()}, not accepted"
            )
            alike[flag.code.fault, flag.message, verdict].append(name)
    rows = [Row([", ".join(filter(None, cans)), *flag]) for flag, cans in alike.items()]
    columns = [Column("Can", 8), Column("Flag", 17), Column("Finding", 54), Column("Decision", 23)]
    text_table(document, "Flags", columns, rows)


def _events(document: Document, trace: Trace) -> None:
    together = groupby(trace.events, lambda event: (words.moment(event.at), event.by))
    rows = [
        Row([at, by, ". ".join(event.what.rstrip(".") for event in its) + "."]) for (at, by), its in together
    ]
    text_table(document, "History", [Column("When", 14), Column("Who", 15), Column("What", 73)], rows)


def _reports(document: Document, trace: Trace) -> None:
    rows = [
        Row(
            [
                report.number + (f", replaced by {report.replaced_by}" if report.replaced_by else ""),
                words.act(report.done),
                "Those traced here"
                if report.traced
                else f"Of another approval: {_in_brief(report.assessment, trace.dossier.units)}",
            ]
        )
        for report in trace.reports
    ]
    text_table(document, "Reports", [Column("Report", 29), Column("Issued", 24), Column("Values", 49)], rows)


def trace_page(trace: Trace) -> Pdf:
    document = Document(trace.dossier, "Trace of a test", draft=trace.approval is None, subtitle=trace.title)
    sample = trace.assessment.facts
    label = f"{naming.label(sample.boring, sample, trace.dossier.units)}, {trace.title}"
    document.legend |= {document.pen.type.shorten(label, theme.CAPTION, 150), f"Times are {trace.zone}"}
    _identity(document, trace)
    for outcome in trace.assessment.outcomes:
        _outcome(document, trace, outcome)
    _results(document, trace)
    for source in trace.imports:
        document.paragraph(words.imported(source), theme.CAPTION)
    _weighings(document, trace)
    _drying(document, trace)
    _flags(document, trace.assessment)
    _events(document, trace)
    _reports(document, trace)
    unflagged = "No flag was raised when it was approved." if trace.approval else "No flag is raised."
    none = {unflagged: not trace.assessment.all_flags(), "No report holds it.": not trace.reports}
    document.y += 6
    document.paragraph(" ".join(text for text, is_so in none.items() if is_so), theme.SMALL, after=0)
    return document.finish("End of trace")
