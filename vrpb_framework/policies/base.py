"""The base classes of policies and wrappers."""

from collections.abc import Sequence
from typing import Any, ClassVar

from attrs import evolve

from ..model.features import STANDARD_FEATURES
from ..model.orders import Event
from ..model.plan import Plan
from ..model.state import State
from .outline import Outline


class Plugin:
    """What policies and wrappers share: a name, and options as attrs fields."""

    name: ClassVar[str]
    """The name for `-p`. A subclass that sets none is known by its class name."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "name" not in vars(cls):
            cls.name = cls.__name__

    def expect(self, outline: Outline) -> None:
        """Get ready for such a day: called before `prepare`, and when a day gains features."""

    def prepare(self) -> None:
        """Do one-time work, such as imports and compiling, before any clock runs."""


class Policy(Plugin):
    """A way to plan a day. Overriding a hook needs no decorator.

    With `plan_initial` alone it is a static policy. Override `replan_on_event` to make it dynamic.
    """

    static_twin: ClassVar[str | None] = None
    """The name of the static policy that reports measure this one's saving against."""

    honours: ClassVar[frozenset[str]] = STANDARD_FEATURES
    """The features of an instance that this policy handles. Any other makes it decline."""

    def plan_initial(self, state: State) -> Plan:
        """Plan the open requests with vehicles from the depot."""
        raise NotImplementedError(f"{type(self).__name__} does not define plan_initial")

    def replan_on_event(self, state: State, event: Event) -> Plan:
        """Keep every planned route, and give the rest to fresh vehicles by `plan_initial`."""
        rest = state.keeping(state.plan.routes)
        added = self.plan_initial(rest)
        if not isinstance(added, Plan):
            return added
        plan = Plan(state.plan.routes + rest.fill(added).routes, added.optimal)
        if added.bound is None:
            return plan
        return evolve(plan, bound=added.bound + state.score(plan)[1] - rest.score(added)[1])

    @property
    def is_static(self) -> bool:
        """Whether planned routes are left alone. Wrappers that change plans respect this."""
        return type(self).replan_on_event is Policy.replan_on_event

    def decline(self, outline: Outline) -> str | None:
        """Return why this policy cannot play such an instance, or None if it can."""
        if missing := outline.features - self.honours:
            return f"does not handle {', '.join(sorted(missing))}"
        return None

    def wrappers(self) -> Sequence["Wrapper"]:
        """Return the wrappers that always go around this policy, innermost first."""
        return ()


class Wrapper(Plugin):
    """Code around any policy's hooks. Each hook is a generator: `plan = yield`, then return one."""

    policy: Policy
    """The policy inside, set before `prepare` is called."""

    def shown(self, state: State) -> State:
        """Return the state that the hooks are called with. Its `plan` must stay feasible."""
        return state
