"""An engineer may accept a warning, with a reason. An error cannot be accepted."""

from msgspec.structs import replace

from samples.soil.facts import Acceptance, SampleFacts
from samples.soil.flags import Flag, Severity


def acceptance(sample: SampleFacts, flag: Flag) -> Acceptance | None:
    if flag.severity is Severity.ERROR:
        return None
    return next((given for given in sample.accepted if given.code == flag.code), None)


def with_acceptances(sample: SampleFacts, flags: tuple[Flag, ...]) -> tuple[Flag, ...]:
    if not sample.accepted:
        return flags
    return tuple(replace(flag, accepted=acceptance(sample, flag)) for flag in flags)
