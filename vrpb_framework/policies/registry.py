"""Find the installed policies and wrappers through the entry-point group `vrpb`."""

import re
import sys
from contextlib import redirect_stdout
from functools import cache
from importlib.metadata import Distribution, EntryPoint, entry_points

import pluggy
from attrs import frozen

from ..model.errors import InputError
from .base import Policy, Wrapper
from .calling import check_hooks
from .hookspecs import PROJECT, RegistrationHooks

DISTRIBUTION = "vrpb-framework"
NAME = re.compile(r"[A-Za-z][\w.-]*")


@frozen
class Offer:
    """A policy or wrapper class, with the package and the distribution that it came from."""

    cls: type[Policy] | type[Wrapper]
    package: str
    distribution: str
    version: str


@frozen
class Registry:
    """What loaded, by name, and a sentence for each plugin that did not."""

    offers: dict[str, Offer]
    problems: tuple[str, ...]

    def names(self, kind: type[Policy] | type[Wrapper]) -> list[str]:
        return [name for name, offer in self.offers.items() if issubclass(offer.cls, kind)]


@cache
def installed() -> Registry:
    """Load every plugin once. The framework's own come first, so none can take their names."""
    offers: dict[str, Offer] = {}
    problems = []
    for point in sorted(entry_points(group=PROJECT), key=_load_order):
        distribution, version = _source(point)
        where = f"plugin {point.module} of package {distribution}"
        try:
            classes = _offered(point)
        except (Exception, SystemExit) as error:
            problems.append(f"{where} failed to load: {type(error).__name__}: {error}")
            continue
        for cls in classes:
            try:
                valid = _validated(cls, offers)
            except InputError as error:
                problems.append(f"{where}: {error}")
            else:
                offers[valid.name] = Offer(valid, point.module, distribution, version)
    return Registry(offers, tuple(problems))


def _source(point: EntryPoint) -> tuple[str, str]:
    return _metadata(point.dist) if point.dist else ("unknown", "unknown")


@cache
def _metadata(distribution: Distribution) -> tuple[str, str]:
    metadata = distribution.metadata
    return metadata["Name"], metadata["Version"]


def _load_order(point: EntryPoint) -> tuple[bool, str, str]:
    distribution = _source(point)[0]
    return distribution != DISTRIBUTION, distribution, point.name


def _offered(point: EntryPoint) -> list[object]:
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(RegistrationHooks)
    with redirect_stdout(sys.stderr):
        manager.register(point.load(), point.name)
        manager.check_pending()
        answers = manager.hook.register_policies()
    if not answers:
        raise InputError("it has no register_policies function marked with @hookimpl")
    return [cls for answer in answers for cls in answer]


def _validated(cls: object, offers: dict[str, Offer]) -> type[Policy] | type[Wrapper]:
    if not isinstance(cls, type) or not issubclass(cls, Policy | Wrapper):
        raise InputError(f"{cls!r:.60} is not a subclass of Policy or Wrapper")
    if not isinstance(cls.name, str) or not NAME.fullmatch(cls.name):
        raise InputError(f"the name {cls.name!r} must be a letter, then letters, digits or hyphens")
    if cls.name in offers:
        owner = offers[cls.name].distribution
        raise InputError(f"the name `{cls.name}` is already taken by package {owner}")
    check_hooks(cls)
    return cls
