"""Whether the soil was dry when it was weighed: by constant mass, or else by its hours in the oven."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from samples.soil import oven_time
from samples.soil.checks.words import can_name, duration, grams, opening
from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.flags import Code, Flag
from samples.soil.oven_time import FURTHER_DRYING, Clash

_EVENTS = {"in_at": "went into the oven", "out_at": "came out of the oven", "dry": "was weighed dry"}
_DRY_FURTHER = (
    f"Put it back in the oven for at least {duration(FURTHER_DRYING)}, record that stay, and weigh it again "
    "to show constant mass."
)


class Dryness:
    """The evidence on one specimen. The flags and the checklist both read it."""

    def __init__(self, sample: SampleFacts, specimen: SpecimenFacts, digit_g: Decimal) -> None:
        self.sample, self.specimen, self.method = sample, specimen, specimen.method or sample.method
        self._least = oven_time.least_time(sample, specimen)
        self.spells = oven_time.spells(specimen)
        self.clashes = oven_time.clashes(specimen, self.spells)
        usable = [(at, dry.grams) for at, dry in enumerate(specimen.dries) if dry.grams is not None]
        self.masses = [mass for _, mass in usable]
        # On the net soil mass. One balance digit always passes.
        soil = (specimen.dry_g or 0) - (specimen.tare_g or Decimal(0))
        self.tolerance_g = max(soil * self.method.constant_mass_pct / 100, digit_g)
        self.unlike_g: Decimal | None = None  # the latest mass that the last one does not agree with
        first_alike = len(self.spells)
        for at, mass in reversed(usable):
            if abs(mass - self.masses[-1]) > self.tolerance_g:
                self.unlike_g = mass
                break
            first_alike = at
        self._losing = self.spells[: first_alike + 1]
        self.steady = self.spells[first_alike + 1 :]  # the dryings that took nothing more off
        self._steady_time = oven_time.total(spell for spell in self.steady if not spell.clashes)

    @property
    def constant(self) -> bool:
        """Weighings with no time in the oven between them agree however wet the soil is."""
        return bool(self.specimen.dryings) and self._steady_time >= FURTHER_DRYING

    @property
    def agreed_over(self) -> timedelta | None:
        """With no oven record, weighings that agree over an hour are not doubted, and prove nothing."""
        return None if self.specimen.dryings or self._steady_time < FURTHER_DRYING else self._steady_time

    @property
    def on_paper(self) -> bool:
        """A sheet gives agreeing dry masses without their times. It is not doubted, and proves nothing."""
        specimen = self.specimen
        timed = any(mass.at for mass in (specimen.wet, *specimen.dries) if mass)
        agreeing = specimen.dries[len(self._losing) :]
        together = any(not dry.added_later for dry in agreeing)
        return together and not timed and not any(stay.dries_before for stay in specimen.dryings)

    @property
    def hours_shown(self) -> bool:
        recorded = oven_time.total(spell for spell in self.spells if spell.recorded)
        return any(spell.recorded for spell in self.spells) and recorded >= self._least

    def flags(self, *, masses_stand: bool) -> Iterator[Flag | None]:
        """The times hold whatever is wrong with the masses."""
        yield self._times_conflict()
        gain = self._gain() if masses_stand else None
        falling = self._not_constant() if masses_stand and not gain else None
        yield gain
        yield falling or self._short()  # the weighings say more about dryness than the hours do

    def _times_conflict(self) -> Flag | None:
        if not self.clashes:
            return None
        return Flag(
            Code.TIMES_CONFLICT,
            f"By the record, {can_name(self.specimen)} {'; it '.join(map(in_words, self.clashes))}. Such "
            "times prove no drying. Correct the oven times if they are wrong, and check the clock.",
        )

    def _gain(self) -> Flag | None:
        if not self.masses or self.masses[-1] - min(self.masses) <= self.tolerance_g:
            return None
        return Flag(
            Code.DRY_GAIN,
            f"The dry mass rose from {grams(min(self.masses))} to {grams(self.masses[-1])}, so the soil may "
            f"have taken up water. Dry {can_name(self.specimen)} again, cool it with its lid on, and "
            "weigh it.",
        )

    def _not_constant(self) -> Flag | None:
        if self.unlike_g is None or self.constant or self.agreed_over or self.on_paper:
            return None
        last, can = self.masses[-1], can_name(self.specimen)
        found = (
            f"({grams(self.unlike_g)} and {grams(last)}) differ by {grams(abs(self.unlike_g - last))}, and "
            f"{self.method.name} allows {self.method.constant_mass_pct:f} % of the soil’s mass."
        )
        if not self.steady:
            message = f"The last two dry weighings {found} Put {can} back in the oven and weigh it again."
        else:
            message = f"Two dry weighings {found} {self._unproved()}"
        return Flag(Code.NOT_CONSTANT, message)

    def _unproved(self) -> str:
        hour = duration(FURTHER_DRYING)
        return (
            f"The last dry weighings agree, but the record shows under {hour} in the oven between them. If "
            f"{can_name(self.specimen)} was in the oven for longer, add that stay to its oven times. If not, "
            f"put it back in for {hour}, record that stay, and weigh it again."
        )

    def _short(self) -> Flag | None:
        spells = self.spells
        if not spells or spells[0].time is None or self.constant or self.on_paper:
            return None
        least = self._least
        if self.agreed_over:
            # A soil that was never dried agrees with itself too, so it must have had time to lose its water.
            spells, least = self._losing, min(least, FURTHER_DRYING)
            if any(spell.time is None for spell in spells):
                return None
        dried = oven_time.total(spells)
        if dried >= least:
            return None
        can = opening(can_name(self.specimen))
        if any(spell.time is None for spell in spells):
            found = f"{can} has at most {duration(dried)} in the oven on record"
        elif not any(spell.stays for spell in spells):
            found = f"{can} was weighed dry {duration(dried)} after it was weighed wet"
        else:
            bound = "" if all(spell.recorded for spell in spells) else "at most "
            found = f"{can} was in the oven for {bound}{duration(dried)}"
        hours = oven_time.least_hours(self.sample, self.method)
        advice = self._unproved() if self.steady else _DRY_FURTHER
        if not self.specimen.dryings:
            advice += " If it was weighed on an earlier day and typed from paper, give the can that date."
        return Flag(
            Code.DRYING_SHORT,
            f"{found}, and {self.method.name} asks for {hours.normalize():f} h of drying for this soil. "
            f"{advice}",
        )


def _clock(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def in_words(clash: Clash) -> str:
    """Such as "came out of the oven at 2024-03-05 09:00, 15 h after its dry weighing"."""
    at, weighed = clash.at, clash.weighed
    which = "earlier dry" if clash.field == weighed.kind else weighed.kind
    side = "after" if at > weighed.at else "before"
    return f"{_EVENTS[clash.field]} at {_clock(at)}, {duration(at - weighed.at)} {side} its {which} weighing"
