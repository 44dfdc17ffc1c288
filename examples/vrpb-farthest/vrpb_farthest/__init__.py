from attrs import define, field

from vrpb_framework import InsertionPolicy, Offers, Policy, State, hookimpl


@define
class FarthestInsertion(InsertionPolicy):
    """Insert the request that is farthest from the routes first."""

    name = "farthest"

    outward: float = field(default=0.0, metadata={"help": "weight of the distance from the depot"})

    def pick(self, state: State, offers: Offers) -> int:
        from_depot = state.distances[0, offers.nodes]
        return int((offers.best + self.outward * from_depot).argmax())


@hookimpl
def register_policies() -> list[type[Policy]]:
    return [FarthestInsertion]
