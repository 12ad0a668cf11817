"""cW = the mean cW at the same age in recent years. It stands in wherever another rule can't forecast."""

from fishidx_core.weights.models.past_years import mean_before
from fishidx_core.weights.models.rule import SimpleRule

RULE = SimpleRule(
    "recent_mean",
    "Average of the last {recent}",
    "Fish of each age weigh the average for that age over the last {recent}.",
    lambda series, recent_years: mean_before(series.catch, recent_years),
)
