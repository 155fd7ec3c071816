"""The figures by which each apparatus gives the limits, as the laboratory edits them."""

from decimal import Decimal
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from samples.accounts.models import Role
from samples.models import Lab
from samples.services import audit, editing
from samples.services.base import Actor, write
from samples.services.errors import Refused, Stale
from samples.services.refresh import refresh_where
from samples.soil.methods import LIMITS_METHODS, Apparatus, LimitsMethod


class Figure(NamedTuple):
    label: str
    least: Decimal
    most: Decimal
    whole: bool = False


def figures_of(apparatus: Apparatus) -> dict[str, Figure]:
    """Those that can be edited, by their fields of LimitsMethod."""
    cup = apparatus is Apparatus.CUP

    def reading(label: str) -> Figure:
        return Figure(f"{label} ({apparatus.unit})", Decimal(1), Decimal(100 if cup else 50), whole=cup)

    def tolerance(label: str) -> Figure:
        return Figure(f"{label} may differ by (points of w)", Decimal("0.1"), Decimal(20))

    exponent = {"one_point_exponent": Figure("One point, exponent", Decimal("0.01"), Decimal("0.5"))}
    return {
        "read_at": reading("Liquid limit read at"),
        "fewest_points": Figure("Fewest points of a flow curve", Decimal(3), Decimal(10), whole=True),
        "lowest": reading("Flow curve, from about"),
        "highest": reading("Flow curve, to about"),
        "one_point_lowest": reading("One point, from"),
        "one_point_highest": reading("One point, to"),
        **(exponent if cup else {}),  # a cone's factor is typed with its can
        "one_point_tolerance": tolerance("One-point trials"),
        "fewest_threads": Figure("Fewest cans of threads", Decimal(1), Decimal(10), whole=True),
        "threads_tolerance": tolerance("Plastic limits"),
    }


def _checked(name: str, value: Decimal | int, figure: Figure) -> Decimal | int:
    if not figure.least <= value <= figure.most:
        raise Refused(f"This must be from {figure.least} to {figure.most}.", field=name)
    if figure.whole and value != int(value):
        raise Refused("This must be a whole number.", field=name)
    return int(value) if name.startswith("fewest") else Decimal(int(value) if figure.whole else value)


def _check_ranges(method: LimitsMethod) -> None:
    at = f"{method.read_at:f} {method.apparatus.unit}"
    if not method.lowest < method.read_at < method.highest:
        field = "highest" if method.lowest < method.read_at else "lowest"
        raise Refused(f"A flow curve needs points on both sides of {at}, where it is read.", field=field)
    if not method.one_point_lowest <= method.read_at <= method.one_point_highest:
        field = "one_point_highest" if method.one_point_lowest <= method.read_at else "one_point_lowest"
        raise Refused(f"The range for one point must hold {at}, where the limit is read.", field=field)


@write(Role.ADMIN)
def update_limits_method(
    *, actor: Actor, apparatus: Apparatus, values: editing.Values, version: int | None
) -> None:
    """`version` is the laboratory's. An approved test keeps the figures that it was worked out with."""
    lab, figures = Lab.load(), figures_of(apparatus)
    old = lab.thresholds().limits_method(apparatus)
    given = {name: _checked(name, value, figures[name]) for name, value in values.items()}
    given = {name: value for name, value in given.items() if value != getattr(old, name)}
    changes = [
        (figures[name].label, audit.as_text(getattr(old, name)), audit.as_text(value))
        for name, value in given.items()
    ]
    if not changes:
        return
    if version is not None and version != lab.version:
        raise Stale(lab.version, changes)
    _check_ranges(new := replace(old, **given))
    others = [each for each in lab.thresholds().limits_methods if each.apparatus is not apparatus]
    lab.limits_methods = msgspec.to_builtins(others if new == LIMITS_METHODS[apparatus] else [*others, new])
    lab.version += 1
    lab.save()
    audit.record(actor, figures_changed(apparatus), lab, changes=changes)
    refresh_where()


def figures_changed(apparatus: Apparatus) -> str:
    """In the laboratory's history."""
    return f"Changed the figures of the {apparatus.words}"
