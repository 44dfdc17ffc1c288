"""Today alone, for all that history must not change."""

import numpy as np
from attrs import evolve

from .instance import Instance


def without_history(instance: Instance) -> Instance:
    """Return the day without its past days, and without the sites that only they use."""
    if not instance.history:
        return instance
    kept = [instance.position(site.id) for site in instance.todays_sites]
    distances, durations = (
        None if matrix is None else matrix[np.ix_(kept, kept)]
        for matrix in (instance.distances, instance.durations)
    )
    today = {site.id for site in instance.todays_sites}
    return evolve(
        instance,
        sites=instance.todays_sites,
        distances=distances,
        durations=durations,
        events=[evolve(e, jam=e.jam.at(today)) if e.jam else e for e in instance.events],
        history=(),
    )
