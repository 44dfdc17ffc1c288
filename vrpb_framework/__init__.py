"""Dynamic vehicle routing with backhauls: simulate a day, and compare replanning policies."""

import lazy_loader as _lazy_loader

# `__init__.pyi` lists the names. Each loads on first use, so commands and workers start quickly.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
