"""A boring's profile as one drawing: its results and stresses beside its strata."""

from collections.abc import Sequence

from samples.reports.plot_parts import Link
from samples.reports.plots import Log, depth_plots
from samples.reports.shapes import Drawing
from samples.reports.strata_column import height_for
from samples.soil.dossier import Entry
from samples.soil.profile import BoringProfile
from samples.soil.stress import stresses
from samples.soil.units import Units

_COLUMN_SHARE = 0.43
_SLACK = 1.25  # so that most descriptions can stand level with their strata


def profile_plot(
    profile: BoringProfile,
    entries: Sequence[Entry],
    units: Units,
    *,
    elevation: bool,
    width: float,
    heights: tuple[float, float],
    link: Link | None = None,
    names: Sequence[str] = ("w", "gamma", "e"),
) -> Drawing:
    """As tall as its descriptions need, within `heights`. Against depth where there is no ground level."""
    boring, (least, most) = profile.boring, heights
    # One mistyped depth would squeeze every stratum against the top.
    log = Log(boring, width * _COLUMN_SHARE, stresses(profile).levels, 2 * boring.strata[-1].bottom_m)
    height = min(max(least, _SLACK * height_for(boring, log.width)), most)
    elevation &= boring.ground_level_m is not None
    return depth_plots(
        entries, units, elevation=elevation, link=link, width=width, height=height, names=names, log=log
    )
