"""The faults in words, by flag code."""

from samples.soil.flags import Code

TITLES = {code: code.fault for code in Code}
