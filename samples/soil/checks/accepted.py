"""An engineer may accept a warning, with a reason. An error cannot be accepted."""

from msgspec.structs import replace

from samples.soil.facts import Acceptance, SampleFacts
from samples.soil.flags import Flag, Severity
from samples.soil.kinds import TestKey


def acceptance(sample: SampleFacts, test: TestKey, flag: Flag) -> Acceptance | None:
    if flag.severity is Severity.ERROR:
        return None
    return next((given for given in sample.accepted if (given.code, given.test) == (flag.code, test)), None)


def with_acceptances(sample: SampleFacts, test: TestKey, flags: tuple[Flag, ...]) -> tuple[Flag, ...]:
    if not sample.accepted:
        return flags
    return tuple(replace(flag, accepted=acceptance(sample, test, flag)) for flag in flags)
