"""Where the rising limb ends."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from fishidx_core.catch_curve.prepare.sample import ENOUGH_AGES, AgeSample

SMOOTHING = 0.2
"""The smoother's SD as a share of the ages' interquartile range, so that it suits short and long lives alike."""
NEARLY_AS_TALL = 0.75
HUMP_WIDTH = 5
"""A hump tops the two ages on either side, so that one weak year class on the rising limb makes none."""
FEWEST_AGES = 3


def peak_age(sample: AgeSample) -> int:
    """The first hump of the smoothed numbers that is nearly the tallest. A later one is a strong year class."""
    youngest = int(np.flatnonzero(sample.amounts)[0])
    amounts = sample.amounts[youngest : max(sample.last_age, youngest + 1) if sample.ending == "plus" else None]
    quartiles = np.searchsorted(np.cumsum(amounts) / amounts.sum(), [0.25, 0.75])
    smooth = gaussian_filter1d(amounts, max(SMOOTHING * np.ptp(quartiles), 0.3), mode="nearest")
    humps = (smooth == maximum_filter1d(smooth, HUMP_WIDTH)) & (smooth >= NEARLY_AS_TALL * smooth.max())
    return youngest + int(np.argmax(humps))


def fully_caught_age(sample: AgeSample) -> int:
    """One past the peak; the peak itself if that leaves under four ages; and always early enough to leave three."""
    peak, held = peak_age(sample), np.flatnonzero(sample.amounts)
    if (held > peak).sum() >= ENOUGH_AGES:
        return peak + 1
    return min(peak, int(held[-FEWEST_AGES:][0]))
