"""How a file's row stands to another laboratory's stored result: the same, fuller or revised."""

import json
from collections.abc import Iterable

from samples.formats.ags4.terms import NOT_NATURAL_REMARK
from samples.models import ReportedResult, Sample
from samples.models.base import as_json
from samples.services.importing import their_tests
from samples.services.importing.differences import is_our_copy, repeats
from samples.services.importing.edits import Edits
from samples.services.importing.report import Difference
from samples.services.importing.revisions import Revision
from samples.services.intake.changeable import why_locked
from samples.soil import reported
from samples.soil.facts import Purpose, ReportedFacts, SampleFacts
from samples.soil.kinds import KINDS, Kind

VOIDED = "reportedresult.voided"


def restates(old: ReportedFacts, row: ReportedFacts) -> bool:
    """Both came with their rows, and say different things of the same figures."""
    return bool(old.rows and row.rows) and not is_our_copy(row, old) and _said(old) != _said(row)


def may_repeat(row: ReportedFacts, stored: ReportedFacts) -> bool:
    """Under another name, the same figures are the same result only if nothing tells the two apart."""
    return repeats(row, stored) and not restates(stored, row)


def only_adds(old: ReportedFacts, new: ReportedFacts) -> bool:
    if not _said(old) <= _said(new) or old.stabilised != new.stabilised:
        return False
    if old.kind is Kind.MOISTURE:
        return repeats(old, new) and old.purpose == new.purpose
    return their_tests.only_adds(old, new)


def in_words(result: ReportedFacts) -> str:
    if result.kind is Kind.MOISTURE:
        figures = (("w {:f} %", result.w), ("ρ {:f} g/cm³", result.rho), ("ρd {:f} g/cm³", result.rho_d))
        said = [form.format(value) for form, value in figures if value is not None]
        said += ["not natural"] * (result.purpose is not Purpose.NATURAL)
    else:
        said = [their_tests.in_words(result)]
    more = "; ".join(text.removesuffix(".") for text in reported.statements(result))
    return " ".join(filter(None, (", ".join(said), more and f"({more})")))


def described(result: ReportedFacts) -> str:
    """Enough to tell it from the sample's other results."""
    whose = ", ".join(filter(None, (result.reference and f"specimen {result.reference}", result.laboratory)))
    return "; ".join(filter(None, (KINDS[result.kind].title, whose, in_words(result))))


def as_voided(result: ReportedFacts) -> str:
    """What the history keeps under `VOIDED`, by which a later file's row is known. It must not change."""
    numbers = (
        *(result.depth_m, result.w, result.rho, result.rho_d),
        *(result.liquid_limit, result.plastic_limit, result.max_dry_density, result.optimum_w),
    )
    texts = ["" if number is None else f"{number.normalize():f}" for number in numbers]
    return json.dumps([result.kind.value, result.reference, result.laboratory, *texts])


def _said(result: ReportedFacts) -> set[str]:
    return set(reported.statements(result))


def is_named_alike(old: ReportedFacts, row: ReportedFacts) -> bool:
    """Version 0.1.0 left a depth blank, with a remark, where it did not know the unit."""
    unread = not old.rows and old.depth_m is None and "SPEC_DPTH" in old.remarks
    same = (old.reference, old.laboratory) == (row.reference, row.laboratory)
    return same and (unread or old.depth_m == row.depth_m)


def _is_remark(result: ReportedFacts) -> bool:
    return result.remarks.startswith(NOT_NATURAL_REMARK)


def completes(old: ReportedFacts, row: ReportedFacts) -> bool:
    """The row is the one that version 0.1.0 read only in part."""
    return (
        bool(row.rows)
        and not old.rows
        and not is_our_copy(row, old)
        and is_named_alike(old, row)
        and repeats(old, row)
        and (old.purpose == row.purpose or row.stabilised or _is_remark(old))
    )


def is_worth_completing(old: ReportedFacts, row: ReportedFacts) -> bool:
    """Where nothing that is shown would change, the file has nothing to add."""
    return completes(old, row) and (in_words(old), old.depth_m) != (in_words(row), row.depth_m)


def absorbed(row: ReportedFacts, stored: Iterable[ReportedFacts]) -> ReportedFacts | None:
    """The remark that version 0.1.0 made of a density which now joins this water content."""
    remarks = (each for each in stored if not each.rows and _is_remark(each) and len(row.rows) > 1)
    return next(
        (each for each in remarks if (each.reference, each.depth_m) == (row.reference, row.depth_m)), None
    )


def complete(edits: Edits, record: ReportedResult, row: ReportedFacts) -> ReportedFacts:
    """In place, so that it stays the result of the import that brought it."""
    edits.record(record, record.sample_id, ReportedResult.values_of(row))
    return record.facts()


def other_gs(given: SampleFacts, stored: SampleFacts) -> tuple[ReportedFacts, ...]:
    """The file's particle densities, unless they are those that are stored."""
    new, old = given.reported_gs, stored.reported_gs
    if not new or (old and is_our_copy(new[0], old[0])):
        return ()
    return () if list(map(_of_gs, new)) == list(map(_of_gs, old)) else new


def _of_gs(result: ReportedFacts) -> object:
    return result.reference, result.depth_m, result.gs, result.laboratory, result.method, _said(result)


def take_gs(edits: Edits, revision: Revision, sample: Sample) -> None:
    """After the sample's Gs itself, since they are kept only as the source of the one that stands."""
    stored, given = revision.stored, reported.gs_of(revision.reported_gs)
    if given != (sample.gs, sample.gs_measured) and (given[0] or stored.facts.reported_gs):
        return
    old = " ".join(reported.gs_statements(stored.facts))
    new = " ".join(dict.fromkeys(map(reported.gs_statement, revision.reported_gs)))
    where, what = edits.matches.label(revision.facts), "The source of Gs"
    if why := why_locked(sample, ["gs"], stored.tests, stored.facts):
        edits.report.kept.add(Difference(where, what, old, new, why))
        return
    (edits.report.corrected if old else edits.report.filled).add(Difference(where, what, old, new))
    edits.record(sample, sample.pk, {"reported_gs": as_json(revision.reported_gs)})
    revision.changes.append((what, old, new))
