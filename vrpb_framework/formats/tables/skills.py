"""Skills in a cell, as people list them: fridge, tail lift; ['a', 'b']; a|b; a + b."""

import re

from ...model.limits import MAX_SKILLS
from ..messages import check_limit
from .grid import readable
from .numbers import DASHES, NOTHING

Spellings = dict[str, str]
"""The first spelling of each skill, by its lower case, so that all tables of a day agree."""

_SEPARATOR = re.compile(r"[,;|/+&]| and ")
_NO_SKILL = {"", "no", "any", *NOTHING, *DASHES}


def skills_in(spellings: Spellings, cell: str) -> tuple[str, ...]:
    if readable(cell).lower() in _NO_SKILL:
        return ()
    listed = cell[1:-1] if cell[0] + cell[-1] in ("[]", "{}", "()") else cell
    names = [word.strip(" '\"") for word in _SEPARATOR.split(listed)]
    check_limit(len(names), MAX_SKILLS, "skills")
    names = [name for name in names if name.lower() not in _NO_SKILL]
    return tuple(dict.fromkeys(spellings.setdefault(name.casefold(), name) for name in names))
