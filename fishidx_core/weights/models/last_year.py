"""cW = last year's cW at the same age."""

from fishidx_core.weights.models.past_years import mean_before
from fishidx_core.weights.models.rule import SimpleRule

RULE = SimpleRule(
    "last_year",
    "Same as last year",
    "Fish of each age weigh what fish of that age weighed last year.",
    lambda series, recent_years: mean_before(series.catch, 1),
    rests_on=("year_effects",),
)
