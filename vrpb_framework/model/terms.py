"""The terms on which a day is played: the rules and the prices."""

from attrs import field, frozen

from .errors import InputError
from .validation import flag, number


@frozen
class Rules:
    """What a plan may do. docs/model.md defines each rule."""

    splits: bool = field(default=True, validator=flag)
    handovers: bool = field(default=False, validator=flag)
    surplus: bool = field(default=True, validator=flag)
    linehaul_first: bool = field(default=False, validator=flag)
    pickup_only_routes: bool = field(default=True, validator=flag)
    pass_through: bool = field(default=True, validator=flag)
    shared_goods: bool = field(default=True, validator=flag)
    promises: bool = field(default=False, validator=flag)

    def __attrs_post_init__(self) -> None:
        if self.handovers and not self.shared_goods:
            raise InputError(
                "handovers need shared_goods: only the trip that loads a parcel can deliver it"
            )


@frozen(kw_only=True)
class Costs:
    """What customers' time costs, for each unit, and what a lost customer does.

    `response` runs from a request's reveal to its completion. Giving `lateness` makes `latest`
    soft, and giving `unserved` makes every request optional.
    """

    response: float = field(default=0.0, validator=number())
    lateness: float | None = field(default=None, validator=number(optional=True))
    unserved: float | None = field(default=None, validator=number(optional=True))
