import pytest

from fishidx_core.weights.models.regression import MODEL_5
from fishidx_core.weights.present import views
from tests.weights.helpers import analysed, grown


@pytest.mark.parametrize(
    ("world", "words", "times"),
    [
        (
            dict(kept=0.8, year_sd=0.08, repeat=0.9, own_sd=0.03),
            "So good and poor years for growth",
            range(6, 9),
        ),
        (dict(kept=0.8, year_sd=0.06), "So there is no clear sign", range(7, 9)),
        (dict(year_sd=0.08), "So weights that jump in one year tend to fall back", range(3, 9)),
    ],
)
def test_the_year_effects_are_read_as_they_truly_are(world, words, times):
    analyses = [analysed(grown(seed, **world), rules=(MODEL_5.without(["survey"]),)) for seed in range(8)]
    assert sum(words in views.year_effects(one)[0] for one in analyses) in times
