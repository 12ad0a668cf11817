"""A letter or word with two meanings is explained only in the one that the glossary has."""

import pandas as pd
import pytest

from fishidx_core.display.glossary import annotated, explanations
from fishidx_core.display.results import Exhibit


def terms(text):
    return set(explanations(text, set()))


def test_an_f_tests_f_is_not_fishing():
    table = pd.DataFrame({"fleet": ["IBTS"], "F": [1.7], "p_value": [0.02]})
    assert terms(Exhibit("Noise", table, "A small p says that it is noisier (F-test).").words) == {"F-test"}
    assert terms(Exhibit("Next year", table).words) == {"F"}


@pytest.mark.parametrize(
    ("term", "meant", "other"),
    [
        ("F", "The survey F = 0.3 stands in.", "Survey F is the noisiest."),
        ("M", "So M is too high.", "IBTS-M and BTS M disagree."),
        ("Z", "Each fleet's own Z", "Its Z-score is 3."),
        ("K", "model parameters AICc", "Pairs of parameters: Case 4"),
        ("Δ AICc", "model delta akaike_weight", "The Ebro delta survey"),
        ("Probably", "About 40 die, probably 30 to 50.", "There are probably too few fish to take it in 2027."),
        ("Probably", "Up by 5% (probably −3% to +9%).", "A survey probably got better."),
        ("Probably", "It is 2 kg, probably between 1 and 3.", "They are probably in grams."),
        ("Allowance", "The limits add the allowance.", "This model makes no allowance for that."),
        ("Pooled", "Each year is pooled as this one is.", "Ages are pooled until they hold this share."),
        ("Plateau", "Plateau from age 3", "Faroe Plateau cod"),
        ("Lean year", "One lean year", "A clean year of data"),
    ],
)
def test_a_term_is_explained_in_its_own_sense_alone(term, meant, other):
    assert term in terms(meant)
    assert 'class="term"' in annotated(meant)
    assert not terms(other)
    assert 'class="term"' not in annotated(other)
