"""The formulas of samples.soil once more, for cells. A test has LibreOffice hold the two equal.

Each gives empty text, never an error or a number, where the product gives no value. A name in braces is
the cell of that column in the same row.
"""

from collections.abc import Iterable

from samples.reports.data_rows import W_ONLY

# As in the check that raises voids-impossible.
_ASSUMED_GS_ALLOWANCE, _VOLUME_ALLOWANCE, _IMPOSSIBLE_S = 0.1, 1.01, 110

BAD_MASSES = "masses impossible or missing"
BAD_VOIDS = "voids impossible"
EDITED = "edited"
MOVED = "Data rows moved"
DIFFERS = "differs"


def guarded(condition: str, formula: str) -> str:
    return f'IF({condition},{formula},"")'


def _phases(*, saturated: str, has_voids: str = "") -> dict[str, str]:
    """What follows from w, ρ and Gs, given the conditions under which each may be trusted."""
    kindest_gs = f'({{gs}}+IF({{gs_status}}="measured",0,{_ASSUMED_GS_ALLOWANCE}))'
    water_fits = f"{{w}}*{{rho}}<={_IMPOSSIBLE_S}*({_VOLUME_ALLOWANCE}*(1+{{w}}/100)-{{rho}}/{kindest_gs})"
    by_volume = guarded("{gs}*(1+{w}/100)>{rho}", guarded(water_fits, "{gs}*(1+{w}/100)/{rho}-1"))
    by_saturation = guarded(f"AND({saturated},{{w}}>0)", "{w}*{gs}/100")
    known = f"AND(ISNUMBER({{w}}),N({{w}})>=0,N({{gs}})>0{has_voids and ','}{has_voids})"
    measured, e = "AND(ISNUMBER({w}),N({w})>=0,N({rho})>0)", "ISNUMBER({e})"
    return {
        "e": guarded(known, f"IF(N({{rho}})>0,{by_volume},{by_saturation})"),
        "n": guarded(e, "100*{e}/(1+{e})"),
        "S": guarded(e, "{w}*{gs}/{e}"),
        "gamma": f"IF({measured},{{rho}}*{{gamma_w}},{{gamma_sat}})",
        "gamma_d": guarded("ISNUMBER({gamma})", "{gamma}/(1+{w}/100)"),
        "gamma_sat": guarded(e, "{gamma_w}*({gs}+{e})/(1+{e})"),
        "gamma_sub": guarded(e, "{gamma_sat}-{gamma_w}"),
        "basis": f'IF(ISNUMBER({{gamma}}),IF(N({{rho}})>0,"volume","saturated"),'
        f'IF(ISNUMBER({{w}}),"{W_ONLY}",""))',
    }


# A volume that gives no density is a fault, and assumed saturation does not stand in for it.
_ROW = _phases(saturated='{saturated}="yes",{volume}=""')
_NO_VOIDS = "AND(COUNT({w},{rho},{gs})=3,NOT(ISNUMBER({e})))"
_NO_DENSITY = 'AND({volume}<>"",{rho}="",N({wet_net})>0)'


def _weighed(started_badly: str) -> dict[str, str]:
    piece = 'IF({moist}="",N({wet_net}),N({moist}))'
    return _ROW | {
        "water": guarded("AND(N({dry_net})>0,N({wet_net})>=N({dry_net}))", "{wet_net}-{dry_net}"),
        "w": guarded("ISNUMBER({water})", "100*{water}/{dry_net}"),
        "rho": guarded(f"AND(N({{volume}})>0,{piece}>0)", f"{piece}/{{volume}}"),
        "fault": f'IF(AND({{w}}="",OR({started_badly})),"{BAD_MASSES}",'
        f'IF(OR({_NO_VOIDS},{_NO_DENSITY}),"{BAD_VOIDS}",""))',
    }


REPORTED = _ROW | {"fault": guarded(_NO_VOIDS, f'"{BAD_VOIDS}"')}
NET = _weighed('{dry_net}<>"",AND({wet_net}<>"",N({wet_net})<=0)')
GROSS = _weighed('{dry}<>"",AND({wet}<>"",{wet_net}=""),ISTEXT({tare}),N({tare})<0') | {
    "wet_net": guarded("AND(COUNT({tare},{wet})=2,{tare}>=0,{wet}>{tare})", "{wet}-{tare}"),
    "dry_net": guarded(
        "AND(COUNT({tare},{dry})=2,{tare}>=0,{dry}>{tare},OR(COUNT({wet})=0,{dry}<={wet}))", "{dry}-{tare}"
    ),
}

# When each result rests on an assumption, as in samples.soil.display.
_BY_SATURATION = '{basis}="saturated"'
_BY_EITHER = f'OR({_BY_SATURATION},{{gs_status}}<>"measured")'
ASSUMED = dict.fromkeys(("gamma", "gamma_d"), _BY_SATURATION) | dict.fromkeys(
    ("e", "n", "S", "gamma_sat", "gamma_sub"), _BY_EITHER
)
ASSUMED["gs"] = '{gs_status}="assumed"'

# A row is approved only as it was exported, which the sum of its numbers witnesses.
WITNESSES = ("tare", "wet", "dry", "wet_net", "dry_net", "gs", "volume", "w", "e", "gamma")


def status(witnesses: Iterable[str]) -> str:
    cells = ",".join(f"{{{name}}}" for name in witnesses)
    return f'IF(ABS(SUM({cells})-{{witness}})<0.00001,"{{exported}}","{EDITED}")'


# On the Summary, data_… are the cells of a line's specimens on the Data sheet. Sorting that sheet
# would put other specimens there, so each row of it names the Summary row that it belongs to.
_IN_PLACE = "COUNTIF({data_line},{row})={count}"
_LINE_STATUS = f'IF({_IN_PLACE},IF(COUNTIF({{data_status}},"{EDITED}"),"{EDITED}","{{exported}}"),"{MOVED}")'


def _copied(name: str) -> str:
    return guarded(f'AND({{data_line}}={{row}},{{data_{name}}}<>"")', f"{{data_{name}}}")


ONE_SPECIMEN = {name: _copied(name) for name in ("w", "gs", "gs_status", *_ROW)} | {
    "rho": guarded("COUNT({gamma},{data_rho})=2", "{data_rho}"),
    "status": _LINE_STATUS,
}
MEANS = _phases(
    saturated='COUNTIF({data_saturated},"yes")={count}',
    has_voids=f'COUNTIF({{data_fault}},"{BAD_VOIDS}")=0',
) | {
    "w": guarded(
        f'AND({_IN_PLACE},COUNT({{data_w}})>0,COUNTIF({{data_fault}},"{BAD_MASSES}")=0)', "AVERAGE({data_w})"
    ),
    "rho": guarded("AND(ISNUMBER({w}),COUNT({data_rho})>0)", "AVERAGE({data_rho})"),
    "gs": guarded(
        f"AND({_IN_PLACE},COUNT({{data_gs}})>0)",
        f'IF(AND(COUNT({{data_gs}})={{count}},MIN({{data_gs}})=MAX({{data_gs}})),MIN({{data_gs}}),"{DIFFERS}")',
    ),
    "gs_status": guarded(
        "ISNUMBER({gs})", 'IF(COUNTIF({data_gs_status},"measured")={count},"measured","assumed")'
    ),
    "status": _LINE_STATUS,
}
