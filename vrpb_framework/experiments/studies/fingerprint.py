"""All that decides a study's results, so that a folder never mixes the runs of two studies."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import asdict

from ...model.terms import Rules
from ...policies.resolving import files_of, resolve
from .study import Grid, Study

Fingerprint = dict[str, Any]

_WITHOUT_EFFECT = ("baseline", "timeout")


def fingerprint(study: Study) -> Fingerprint:
    """Describe a study in JSON's values. A key that `Study` or `Rules` gains joins by itself."""
    specs = [policy for policy in study.policies if isinstance(policy, str)]
    objects = [policy for policy in study.policies if not isinstance(policy, str)]
    described = (*_WITHOUT_EFFECT, "policies", "generate", "files")
    found = {
        "policies": study.labels,
        "policy options": [resolve(policy).options for policy in objects],
        "policy files": [_digest(file) for spec in specs for file in files_of(spec)],
        "factors": {
            name: [level if isinstance(level, str) else float(level) for level in levels]
            for name, levels in study.factors.items()
        },
        "files": [_digest(Path(file)) for file in study.files],
        **asdict(study, filter=lambda field, _: field.name not in described),
        "replications": int(study.replications),
        "seed": int(study.seed),
    }
    plain: Fingerprint = json.loads(json.dumps(found, default=_plain))
    return plain


def differences(saved: Fingerprint, current: Fingerprint) -> list[str]:
    """Name the keys that differ. One that an earlier release did not save had its default."""
    defaults = fingerprint(Study(policies="any", generate=Grid(customers=1), rules=Rules()))
    saved = defaults | saved
    if saved["rules"] is not None:
        saved["rules"] = defaults["rules"] | saved["rules"]
    if saved["policies"] == current["policies"]:
        # A policy's label names each option that is not at its default.
        pairs = zip(saved["policy options"], current["policy options"], strict=False)
        options = [now | before for before, now in pairs]
        saved["policy options"] = options + saved["policy options"][len(options) :]
    return [key for key, value in saved.items() if current.get(key) != value]


def _plain(value: object) -> object:
    return dict(value) if isinstance(value, Mapping) else str(value)


def _digest(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
