"""Fits users' text into a drawing, by an estimate of Source Sans that errs on the wide side."""

from functools import cache

from samples.soil.logged import shortened

_SHARES = {" .,:;'’ijlI()|!": 0.26, "ftr-/": 0.35, "mwMW%…&@—": 0.86, "acesvxyzk": 0.48}


@cache
def _share(char: str) -> float:
    usual = 1.05 if ord(char) > 0x2DFF else 0.63 if char.isupper() else 0.55
    return next((share for chars, share in _SHARES.items() if char in chars), usual)


def width_of(text: str, size: float) -> float:
    return size * sum(map(_share, text))


def wrapped(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    used = width
    for word in text.split():
        if used + (more := width_of(f" {word}", size)) <= width:
            lines[-1] += f" {word}"
            used += more
            continue
        lines.append("")
        used = 0
        for char in word:  # one that is too long for a line is cut
            if used + size * _share(char) > width and lines[-1]:
                lines.append("")
                used = 0
            lines[-1] += char
            used += size * _share(char)
    return lines


def clipped(text: str, size: float, width: float, most_lines: int) -> list[str]:
    lines = wrapped(text, size, width)
    most = len(" ".join(lines[:most_lines])) + 4
    while len(lines) > most_lines and most > 1:
        lines, most = wrapped(shortened(text, most), size, width), most - 2
    return lines[:most_lines]
