"""Paired statistics that say None where the data allow no answer, and never NaN."""

import warnings
from collections.abc import Sequence

import numpy as np

from ...model.geometry import Floats

_SAME = 1e-9


def differences(values: Floats, baseline: Floats) -> Floats:
    """Subtract, counting a difference that is only rounding as none."""
    difference = values - baseline
    return np.where(np.abs(difference) <= _SAME * np.maximum(values, baseline), 0.0, difference)


def mean_interval(values: Floats) -> tuple[float | None, float | None, float | None]:
    """Return the mean and the ends of its 95% interval from Student's t."""
    from scipy import stats

    if len(values) < 2:
        return (float(values[0]) if len(values) else None), None, None
    mean = float(values.mean())
    half = float(stats.t.ppf(0.975, len(values) - 1) * values.std(ddof=1) / len(values) ** 0.5)
    return mean, mean - half, mean + half


def paired_tests(difference: Floats) -> tuple[float | None, float | None]:
    """Return the two-sided p values of the t test and of the signed-rank test, ties left out.

    Both are 1 for identical samples, and the first is None for a constant difference.
    """
    from scipy import stats

    if len(difference) < 2:
        return None, None
    if not difference.any():
        return 1.0, 1.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It announces its choice of method on small samples.
        by_rank = float(stats.wilcoxon(difference[difference != 0]).pvalue)
    is_constant = np.ptp(difference) <= _SAME * np.abs(difference).max()
    return None if is_constant else float(stats.ttest_1samp(difference, 0.0).pvalue), by_rank


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Adjust a family of p values by Holm's step-down method."""
    tested = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    floor = 0.0
    for rank, (p, index) in enumerate(tested):
        adjusted[index] = floor = min(1.0, max(floor, (len(tested) - rank) * p))
    return adjusted
