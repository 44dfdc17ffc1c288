"""PyVRP's locations: the depots, where vehicles in use start, where they reload, and the jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vrpb_framework import State, Vehicle

from .jobs import Job


class Places:
    """Those before `first_job` are PyVRP's depots. `nodes` has each one's node in the state.

    A depot is there again for each reload time, since a first trip does not wait for that.
    """

    def __init__(self, state: State, jobs: Sequence[Job]) -> None:
        types = [kind.vehicle for kind in state.unused]
        self._homes = list(dict.fromkeys(vehicle.depot for vehicle in types))
        self._numbers = [vehicle.number for vehicle in state.vehicles]
        self._reloads = list(
            dict.fromkeys((v.depot, v.reload) for v in types if v.reload is not None)
        )
        self.starts = range(len(self._homes), len(self._homes) + len(state.vehicles))
        self.first_job = self.starts.stop + len(self._reloads)
        self.nodes = [*self._homes, *(vehicle.node for vehicle in state.vehicles)]
        self.nodes += [node for node, _ in self._reloads] + [job.request.node for job in jobs]
        self._jobs = jobs

    def home(self, vehicle: Vehicle) -> int:
        return self._homes.index(vehicle.depot)

    def start(self, vehicle: Vehicle) -> int:
        if vehicle.number is None:
            return self.home(vehicle)
        return self.starts[self._numbers.index(vehicle.number)]

    def reloads(self, vehicle: Vehicle) -> list[int]:
        if vehicle.reload is None:
            return []
        return [self.starts.stop + self._reloads.index((vehicle.depot, vehicle.reload))]

    def pauses(self) -> NDArray[np.float64]:
        """Count each service in the leg after it, and each reload in the leg before it.

        Parts of one request in a row are a single stop. PyVRP's own service at a depot would not
        begin until the next trip's parcels are released.
        """
        services = np.array([0.0] * self.first_job + [job.request.service for job in self._jobs])
        reloads = np.zeros_like(services)
        reloads[self.starts.stop : self.first_job] = [time for _, time in self._reloads]
        names = np.unique([job.request.id for job in self._jobs], return_inverse=True)[1]
        stops = np.concatenate([-1 - np.arange(self.first_job), names])
        return np.where(stops[:, None] == stops, 0.0, services[:, None] + reloads)
