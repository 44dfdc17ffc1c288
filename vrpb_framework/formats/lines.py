"""Walking through a text without a second copy of it."""

import re
from collections.abc import Iterator

_LINE = re.compile(r".+\n?|\n")


def lines(text: str) -> Iterator[str]:
    """Yield each line with its ending. Unlike `splitlines`, this counts as an editor does."""
    return (match[0] for match in _LINE.finditer(text))
