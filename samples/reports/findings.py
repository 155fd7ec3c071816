"""What a flag found, without what to do about it at the bench.

It goes by the words, as an approved result keeps its flags only as text.
"""

import re

# A name in brackets or quotation marks is the user's own, and ends no sentence.
_SENTENCE = re.compile(r"(?:\([^()]*\)|“[^”]*”|\bNo\.|.)+?(?:\.(?= [A-Z]| w is )|$)", re.DOTALL)
_ADVICE = re.compile(
    r"(?:Add|Check|Clear|Correct|Dry(?! \+)|Enter|Have|If|Judge|Let|Otherwise|Put|Retest|Set|Use|Weigh)\b"
)
_AFTERTHOUGHT = re.compile(r": (?:dry it again|consider a retest)[^.]*")


def finding(message: str) -> str:
    first, *rest = [text.strip() for text in _SENTENCE.findall(message)] or [""]
    return " ".join([first, *(_AFTERTHOUGHT.sub("", text) for text in rest if not _ADVICE.match(text))])
