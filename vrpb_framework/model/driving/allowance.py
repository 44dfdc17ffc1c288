"""Ask every rule what it allows a new stop."""

from collections.abc import Callable

from ..geometry import Floats, Mask
from .request_arrays import RequestArrays
from .rules.base import Legs, Rule, Values


class Allowance(Legs):
    _rules: list[Rule]

    def most_delivery(self) -> Values:
        """Return the most that a new stop may deliver."""
        most = self.goods
        for rule in self._rules:
            most = rule.limit_delivery(self, most)
        return most

    def most_pickup(self, deliver: Values = 0.0) -> Values:
        """Return the most that a new stop may pick up, if it delivers this much."""
        most = self.room if self.relief is None else self.room + self.relief * deliver
        for rule in self._rules:
            most = rule.limit_pickup(self, deliver, most)
        return most

    def _admitted(self, requests: RequestArrays, added: Callable[[], Floats]) -> Values:
        admitted = True
        for rule in self._rules:
            admitted = admitted & rule.admits(self, requests, added)
        return admitted

    def _fitting(self, requests: RequestArrays, added: Callable[[], Floats]) -> Mask:
        tolerance = self.state.tolerance
        fits: Mask = requests.delivery <= self.most_delivery() + tolerance
        fits &= requests.pickup <= self.most_pickup(requests.delivery) + tolerance
        admitted = self._admitted(requests, added)
        return fits if admitted is True else fits & admitted
