"""What a column's numbers show it to be, whatever it is called."""

import numpy as np

from fishidx_core.aliases import Array

FEWEST = 4
"""Values that a pattern must hold for before it is more than chance."""


def _together(*columns: Array) -> Array:
    """Shaped (column, row): the rows that all of them fill."""
    stacked = np.array(columns)
    return stacked[:, np.isfinite(stacked).all(axis=0)]


def is_constant(values: Array) -> bool:
    (known,) = _together(values)
    return len(known) >= FEWEST - 1 and np.ptp(known) == 0


def is_counter(values: Array) -> bool:
    (known,) = _together(values)
    return len(known) > FEWEST and bool((np.diff(known) == 1).all())


def follows_year(values: Array, years: Array) -> bool:
    """As 2011.625, the year before, or the date 20110815 does."""
    known, years = _together(values, years)
    return len(known) >= FEWEST - 1 and any((abs(known // scale - years) <= 1).all() for scale in (1, 100, 10_000))


def is_log_of(logs: Array, values: Array) -> bool:
    logs, values = _together(logs, np.where(values > 0, values, np.nan))
    if len(logs) < FEWEST - 1:
        return False
    return any(abs(logs - log(values)).max() < min(0.011, 0.2 * np.ptp(log(values))) for log in (np.log, np.log10))


def _log_ratio(one: Array, other: Array) -> tuple[float, float, float]:
    """Its mean and SD, and the SD of the other's logs. NaN with too few values."""
    logs = np.log(_together(*(np.where(values > 0, values, np.nan) for values in (one, other))))
    apart = logs[0] - logs[1]
    return (apart.mean(), apart.std(), logs[1].std()) if len(apart) > FEWEST else (np.nan, np.nan, np.nan)


def is_proportional(one: Array, other: Array) -> bool:
    """To within rounding, which two measurements of a stock never are."""
    _, scatter, spread = _log_ratio(one, other)
    return scatter < min(0.01, 0.05 * spread)


def is_same_size(one: Array, other: Array) -> bool:
    return abs(_log_ratio(one, other)[0]) < 0.1


def is_near_copy(one: Array, other: Array) -> bool:
    """As a bootstrap mean is of its estimate: closer than sampling error lets two surveys be."""
    _, scatter, spread = _log_ratio(one, other)
    return is_same_size(one, other) and scatter < min(0.04, 0.15 * spread)


def is_stepped(values: Array) -> bool:
    """Level for years at a time, as a conversion factor is and no measurement."""
    (known,) = _together(np.where(values > 0, values, np.nan))
    return len(known) > FEWEST + 1 and 3 * int(np.count_nonzero(np.diff(known))) < len(known)


def are_dates(values: Array) -> bool:
    """Written like 20220301."""
    (known,) = _together(values)
    year, month, day = known // 10_000, known // 100 % 100, known % 100
    return bool(len(known) and ((abs(year - 2000) < 100) & (month >= 1) & (month <= 12) & (day <= 31)).all())


def step_as_lengths(ages: list[int]) -> bool:
    """Sorted ages that never follow one another."""
    gaps = set(np.diff(ages).tolist())
    return len(ages) > FEWEST and min(gaps) > 1 and (ages[0] > 5 or len(gaps) == 1)


def is_product(product: Array, one: Array, other: Array) -> bool:
    """As a standard error is of an estimate and its CV."""
    varies = not (is_constant(one) or is_constant(other))
    known, made = _together(product, one * other)
    return varies and len(known) > FEWEST and bool(np.allclose(known, made, rtol=0.02, atol=0))


def brackets(lower: Array, middle: Array, upper: Array) -> bool:
    """Limits widen and narrow together. Three indices that happen to lie in order do the opposite."""
    lower, middle, upper = _together(lower, np.where(middle > 0, middle, np.nan), upper)
    if len(middle) <= FEWEST or not ((lower < middle) & (middle < upper)).all():
        return False
    sides = [(1 - lower / middle, upper / middle - 1)]
    sides += [(np.log(middle / lower), np.log(upper / middle))] if (lower > 0).all() else []
    return any(
        0.5 < np.median(up / down) < 2 and np.std(up - down) < max(0.5 * np.std(up + down), 0.02 * np.mean(up))
        for down, up in sides
    )


def stays_beside(limit: Array, values: Array) -> bool:
    """Always below or always above, and of the same order."""
    limit, values = _together(limit, np.where(values > 0, values, np.nan))
    one_side = (limit <= values).all() or (limit >= values).all()
    return bool(len(limit) and one_side and -1 < np.median(limit / values) < 10)


def looks_like_cvs(values: Array) -> bool:
    (known,) = _together(values)
    return len(known) >= FEWEST and bool(((known >= 0.01) & (known < 1)).all())


def looks_like_errors_of(errors: Array, values: Array) -> bool:
    errors, values = _together(errors, np.where(values > 0, values, np.nan))
    return looks_like_cvs(errors / values)


def scale_shown_by_limits(errors: Array, lower: Array, upper: Array) -> str | None:
    """Whether 95% limits were made from these errors in the index's units or on the log scale."""
    errors, lower, upper = _together(*(np.where(values > 0, values, np.nan) for values in (errors, lower, upper)))
    widths = {"natural": upper - lower, "log": np.log(upper / lower)}
    fits = [scale for scale, width in widths.items() if len(width) and (abs(width / errors / 3.92 - 1) < 0.1).all()]
    return fits[0] if len(fits) == 1 else None


def could_be_counts(values: Array) -> bool:
    """A table of counts has rare classes, and unlike a list of serial numbers it repeats itself."""
    (known,) = _together(values)
    serial = len(known) > FEWEST and len(set(known)) == len(known) and np.ptp(known) < 2 * len(known)
    return bool(len(known) and (known % 1 == 0).all() and 0 <= known.min() <= 10 and not serial)


def rises_with(values: Array, ages: Array) -> bool:
    """As length and weight do with age."""
    values, ages = _together(values, ages)
    return len(ages) > 1 and np.ptp(ages) > 0 and np.ptp(values) > 0 and np.corrcoef(values, ages)[0, 1] > 0.5
