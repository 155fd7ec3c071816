"""Turns the rows of a table into specimens."""

from collections.abc import Callable, Sequence
from dataclasses import replace as copy_with
from decimal import Decimal
from functools import cache, lru_cache

from msgspec.structs import replace

from samples.formats.sheets.columns.assignment import Assignment
from samples.formats.sheets.columns.proposals import Masses
from samples.formats.sheets.files.grid import Row
from samples.formats.sheets.findings import is_weighed, limit_named, speaks_of_threads
from samples.formats.sheets.layout.labels import Stated
from samples.formats.sheets.layout.table import Field
from samples.formats.sheets.measures import (
    GRAMS,
    PLAIN_NUMBER,
    converted,
    given_quantity,
    is_missing,
    last_digit,
    quantity,
    tidy,
)
from samples.formats.sheets.records import M
from samples.formats.sheets.rows.body import Body
from samples.formats.sheets.rows.cells import Cells
from samples.formats.sheets.rows.collector import Collector, SampleRow
from samples.formats.sheets.rows.points import OF_THE_MOULD, Points
from samples.formats.sheets.rows.tests import Said
from samples.formats.sheets.rows.volumes import UnreadableVolume, choose_volume_columns
from samples.soil.entry import can_key
from samples.soil.facts import (
    Limit,
    Mass,
    NonPlastic,
    Purpose,
    RegisteredCan,
    ReportedFacts,
    SpecimenFacts,
    Volume,
)
from samples.soil.phases import water_content_pct

BATCH = "file"
_FINEST_W = Decimal("0.0001")
_NOISE_CHARS = 16
_QUOTED_CHARS = 60
_MASSES_KEPT = 2**15  # long files repeat most of theirs


def read_table(assignment: Assignment, collector: Collector, boring: str, *, is_repeat: bool) -> None:
    """`boring` is for rows that name none."""
    weigher = _Weigher(assignment, assignment.masses, collector) if assignment.masses else None
    cells = Cells(assignment, collector, boring)
    body = Body(assignment, collector, is_repeat=is_repeat)
    table, points = assignment.table, cache(lambda: Points(assignment, cells))
    for number, row, context in body.tests():
        _take_findings(body, collector)
        cells.move_to(number, row, context)
        test = weigher.test(row, cells, body.further.get(number, ())) if weigher else None
        sample, said = cells.sample(), None
        if weigher and not isinstance(test, ReportedFacts):
            test, said = weigher.completed(test, row, cells, points, sample)
        collector.add(table, number, sample, test, said)
    _take_findings(body, collector)
    if M.FINDING in table.context:
        collector.find_non_plastic(table, _finding(table.context[M.FINDING]), of_all=True)


def _finding(line: Stated) -> NonPlastic:
    label = line.text.partition(":")[0]
    in_cup = limit_named(label) is Limit.LIQUID and not speaks_of_threads(line.text)
    return NonPlastic.NOT_TESTED if in_cup else NonPlastic.NOT_ROLLED


def _take_findings(body: Body, collector: Collector) -> None:
    while body.findings:
        collector.find_non_plastic(body.table, _finding(body.findings.pop()), of_all=False)


def _mass_reader(usual_unit: str, thousands: str) -> Callable[[str, str], Mass | None]:
    @lru_cache(_MASSES_KEPT, typed=True)
    def mass(cell: str, unit: str) -> Mass | None:
        if not cell:
            return None
        unit = unit or usual_unit
        in_plain_grams = unit == "g" and thousands != "."
        if in_plain_grams and len(cell) < _NOISE_CHARS and PLAIN_NUMBER.fullmatch(cell):
            return Mass(str(cell), Decimal(cell))
        if is_missing(cell):
            return None
        found = quantity(cell, thousands)
        if found is None or (found[1] or unit) not in GRAMS:
            return Mass(" ".join(cell[:_QUOTED_CHARS].split()), None)
        number, unit = found[0], found[1] or unit
        return Mass(f"{number:f}" if unit == "g" else f"{number:f} {unit}", converted(number, GRAMS[unit]))

    return mass


class _Weigher:
    def __init__(self, assignment: Assignment, masses: Masses, collector: Collector) -> None:
        self.assignment, self.masses, self.collector = assignment, masses, collector
        self._use = dict(assignment.use)  # before any volume is turned down
        self._mould = [assignment.table.context.get(meaning) for meaning in OF_THE_MOULD]
        self.volume_columns = choose_volume_columns(assignment)
        self._mass = _mass_reader(assignment.evidence.unit, assignment.evidence.thousands)
        self._own_w = lru_cache(4096, typed=True)(given_quantity)
        self.register = collector.options.tares
        self.nets = [assignment.use.get(meaning) for meaning in (M.WET_NET, M.DRY_NET)]
        celsius = masses.dries[-1].sense.unusual_celsius if masses.dries else None
        self.oven_c = None if celsius is None else Decimal(celsius)
        if self.oven_c is not None:
            assignment.notes.append(f"The header says that the soil was dried at {celsius} °C.")

    def mass(self, row: Row, column: Field | None) -> Mass | None:
        if column is None:
            return None
        return self._mass(row[column.index], column.sense.unit)

    def test(
        self, row: Row, cells: Cells, further: Sequence[tuple[int, Row]]
    ) -> SpecimenFacts | ReportedFacts | None:
        """None for a sample that has not been started."""
        masses, given = self.masses, cells.given
        source = given.get(M.SOURCE)
        if source == "reported":
            return self._reported(cells)
        can = cells.reference(M.CAN)
        tare, wet = self.mass(row, masses.tare), self.mass(row, masses.wet)
        dries = tuple([mass for each in masses.dries if (mass := self.mass(row, each))])
        if further:
            dries += tuple(mass for _, later in further if (mass := self.mass(later, masses.dries[0])))
        net = masses.net
        if len(masses.tares) > 1:
            tare = self._total(row, masses.tares)
        if masses.wet_tares:
            net, wet = True, wet and _without(wet, self._total(row, masses.wet_tares))
            dries = tuple(_without(dry, tare) for dry in dries)
        if masses.net_of:
            gross = wet if masses.net_of.sense.meaning is M.WET else dries[-1] if dries else None
            tare = _tare_between(gross, self.mass(row, masses.net_of))
        if not wet and not dries:
            wet_net, dry_net = (self.mass(row, each) for each in self.nets)
            # On rows not yet weighed, formulas in these columns give zero or minus the tare.
            if any(mass and (source or (mass.grams or 0) > 0) for mass in (wet_net, dry_net)):
                net, wet, dries = True, wet_net, (dry_net,) if dry_net else ()
            elif not (tare or source or any(row[each.index] for each in (masses.wet, *masses.dries))):
                return None
        if not tare and M.TARE in cells.context:
            tare = self._mass(cells.context[M.TARE].text, cells.context[M.TARE].unit)
            self.collector.note(
                f"The tare written once, {cells.context[M.TARE].text}, is used for rows without one."
            )
        registered = self.register.get(can_key(can)) if self.register and can and not net else None
        from_register = registered is not None and not tare
        if from_register:
            tare = Mass(f"{registered:f}", registered)
        if net:
            tare = None
        elif masses.wet_net:
            wet = wet and _with_can(wet, tare)
        elif masses.dry_net:
            dries = tuple(_with_can(dry, tare) for dry in dries)
        elif tare and tare.grams is not None and any(self.nets):
            self._cross_check(row, cells, tare.grams, (wet, dries[-1] if dries else None))
        return SpecimenFacts(
            self.collector.next_id,
            can,
            cells.purpose(),
            net,
            tare,
            wet,
            dries,
            from_register,
            None if registered is None else RegisteredCan(registered),
            None,
            cells.depths(M.SPECIMEN_DEPTH)[0] if M.SPECIMEN_DEPTH in given else None,
            batch=BATCH,
            sheet_w=self._sheet_w(given[M.W], (Mass("0", Decimal(0)) if net else tare, wet, *dries[-1:]))
            if M.W in given
            else None,
            chosen_oven_c=self.oven_c,
            tested_by=cells.prose(M.TESTED_BY),
            tested_on=cells.date(M.DATE),
            remarks=cells.prose(M.REMARKS),
        )

    def completed(
        self,
        can: SpecimenFacts | None,
        row: Row,
        cells: Cells,
        points: Callable[[], Points],
        sample: SampleRow,
    ) -> tuple[SpecimenFacts | None, Said | None]:
        """With its volume and readings, and with what the row says of its test."""
        purpose, said = can.purpose if can else cells.marked_purpose(), None
        if purpose is Purpose.LIMITS:
            finding = points().finding(row)
            said = points().said(row, purpose, finding) if can or finding else None
            if finding and not can and self.collector.options.work_list:
                can = SpecimenFacts(self.collector.next_id, cells.reference(M.CAN), purpose)
            can = can and points().with_readings(can, row)
            if can and finding and not is_weighed(can):
                can = replace(can, wet=None, dries=(), void_reason=f"The soil {finding.words}.")
        elif can and purpose is Purpose.COMPACTION:
            said, row = points().said(row, purpose, None), points().with_mould(row, can, sample[:6])
        volume = self._volume(row, cells) if can else None
        return replace(can, volume=volume) if can and volume else can, said

    def _total(self, row: Row, columns: tuple[Field, ...]) -> Mass | None:
        parts = [mass for each in columns if (mass := self.mass(row, each))]
        grams = [mass.grams for mass in parts if mass.grams is not None]
        if len(grams) < len(columns):
            return next((mass for mass in parts if mass.grams is None), None)
        total = sum(grams, Decimal(0))
        return Mass(f"{total:f}", total)

    def _cross_check(
        self, row: Row, cells: Cells, tare_g: Decimal, gross: tuple[Mass | None, Mass | None]
    ) -> None:
        for column, mass in zip(self.nets, gross, strict=True):
            net = self.mass(row, column)
            if column and net and mass and net.grams is not None and mass.grams is not None:
                difference = abs(mass.grams - tare_g - net.grams)
                if difference and difference > max(last_digit(net.grams), last_digit(mass.grams)):
                    cells.trouble(
                        f"“{column.key}” differs from the mass with the can less the tare, which counts"
                    )

    def _volume(self, row: Row, cells: Cells) -> Volume | None:
        stated = list(map(cells.context.get, OF_THE_MOULD))
        if stated != self._mould:  # a heading within the table has named another
            table = copy_with(self.assignment.table, context=cells.context)
            self._mould = stated
            self.volume_columns = choose_volume_columns(
                copy_with(self.assignment, table=table, use=dict(self._use))
            )
        try:
            return self.volume_columns.of(row) if self.volume_columns else None
        except UnreadableVolume:
            cells.trouble("The volume or its mass is not a number above zero, and is left out")
            return None

    def _sheet_w(self, cell: str, weighed: tuple[Mass | None, ...]) -> Decimal | None:
        found = self._own_w(cell)
        if found is None:
            return None
        scale, (w, unit) = self.assignment.scale, found
        if scale.fraction and not unit:
            w = tidy(w.scaleb(2))
        if scale.wet_basis:
            # Converting would stretch the sheet's rounding, so a value that agrees is dropped.
            grams = [mass.grams for mass in weighed if mass and mass.grams is not None]
            if len(grams) == 3:
                ours = water_content_pct(tare_g=grams[0], wet_g=grams[1], dry_g=grams[2])
                factor, slack = 100 if scale.fraction else 1, 0.51 * last_digit(w) + 1e-4
                if ours is not None and abs(scale.of(float(ours)) * factor - float(w)) <= slack:
                    return None
            if w >= 100:
                return None
            return round(100 * w / (100 - w), min(4, -int(w.as_tuple().exponent)))
        return w.quantize(_FINEST_W) if int(w.as_tuple().exponent) < -4 else w

    def _reported(self, cells: Cells) -> ReportedFacts:
        w, rho, rho_d = (quantity(cells.given.get(each, "")) for each in (M.W, M.DENSITY, M.DRY_DENSITY))
        return ReportedFacts(
            self.collector.next_id,
            depth_m=cells.depths(M.SPECIMEN_DEPTH)[0],
            w=w[0] if w and w[0] >= 0 else None,
            rho=rho[0] if rho and rho[0] > 0 else None,
            rho_d=rho_d[0] if rho_d and rho_d[0] > 0 else None,
            laboratory=cells.prose(M.TESTED_BY),
            remarks=cells.prose(M.REMARKS),
            purpose=cells.purpose(),
        )


def _tare_between(gross: Mass | None, soil: Mass | None) -> Mass | None:
    return _without(gross, soil) if gross and soil and 0 < (soil.grams or 0) < (gross.grams or 0) else None


def _without(gross: Mass, tare: Mass | None) -> Mass:
    if gross.grams is None:
        return gross
    if tare is None or tare.grams is None:
        return Mass(f"{gross.text} less an unknown tare", None)
    return Mass(f"{gross.grams - tare.grams:f}", gross.grams - tare.grams)


def _with_can(soil: Mass, tare: Mass | None) -> Mass:
    """A net mass among gross ones. Without a tare it must not pass for a gross one."""
    if soil.grams is None or soil.grams < 0:
        return soil
    if tare is None or tare.grams is None:
        return Mass(f"{soil.text} without the can", None)
    return Mass(f"{soil.grams + tare.grams:f}", soil.grams + tare.grams)
