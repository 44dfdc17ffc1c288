"""Names of keys, columns and sections that ask for something outside the model."""

import re
import unicodedata

from ..model.errors import InputError

_FEATURES = {
    "time windows": (
        r".*window.*|tws?|tw(start|end|from|to|open|close|early|late|min|max|\d)"
        r"|(earliest|latest)(time|arrival|start|delivery|pickup)?|deadline"
        r"|due(time|date|by|at)?|(open|opens|opening|close|closes|closing)(time|hours|at|from)?"
        r"|(not|deliver|arrive)(before|after|by|from|until)|time(from|to)|(from|to|end)time"
        r"|(delivery|pickup|time)slot|(delivery|pickup)deadline|zeitfenster.*|tijdvenster.*"
    ),
    "several depots": r"depots|(start|end|vehicles?)depots?",
    "mixed fleets": r"vehicletypes?|capacities|fleets|(required)?skills?|allowed(vehicles|clients)",
    "reloading": r".*reload.*",
    "paired pickups and deliveries": r"shipments|(pickup|delivery)(sibling|index)",
    "optional requests": r"prizes?",
    "driver breaks": r"breaks",
}
_PATTERNS = {feature: re.compile(pattern) for feature, pattern in _FEATURES.items()}


def folded(name: str) -> str:
    """Reduce a name to its letters and digits, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def feature_called(name: str) -> str | None:
    plain = folded(name[:100])
    return next((feature for feature, names in _PATTERNS.items() if names.fullmatch(plain)), None)


def refuse_unmodelled(name: str, subject: str) -> None:
    """Raise an `InputError` about `subject` if its name stands for such a feature."""
    if feature := feature_called(name):
        raise unmodelled(subject, feature)


def unmodelled(subject: str, feature: str) -> InputError:
    return InputError(f"{subject} asks for {feature}, which this framework does not model")
