"""With the same files and no options, the page, the command and Python give the same answer."""

import html
import re

import pytest

from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.cli import main
from fishidx_core.data import read_file, read_stock
from fishidx_core.topics.workspace import Workspace
from testbed import reference
from tests.pages.app import open_page, text_of

MAIN_ROLES = {"indices": "indices", "ages": "age_samples", "weights": "catch_weights", "cpue": "surveys"}
METHODS = {
    "indices": (indices, "combine", "indices", "survey.dat"),
    "catch_curve": (catch_curve, "catch-curve", "ages", "cn.dat"),
    "weights": (weights, "weights", "weights", "cw.dat"),
    "year_class": (year_class, "year-class", "cpue", "survey.dat"),
}


@pytest.mark.parametrize("topic", METHODS)
def test_a_page_starts_with_its_methods_own_defaults(topic):
    assert Workspace().get(topic) == METHODS[topic][0].Settings()


@pytest.mark.slow
@reference.needed
@pytest.mark.parametrize("stock", ["Pollock", "NScod", "CCGOMyt"])
@pytest.mark.parametrize("topic", METHODS)
def test_the_page_the_command_and_python_agree(topic, stock, capsys):
    method, command, kind, name = METHODS[topic]
    path = reference.DATA / "stocks" / stock / name
    table = read_file(kind, path)
    sentence = method.analyse(table).headline.sentence

    assert main([command, str(path)]) == 0
    assert sentence in capsys.readouterr().err

    page = text_of(open_page(topic, Workspace().using(MAIN_ROLES[kind], table)))
    assert sentence in html.unescape(re.sub("<[^>]+>", "", page))


@reference.needed
@pytest.mark.parametrize("stock", ["CCGOMyt", "FaroeCod", "NShaddock"])
def test_a_catch_file_alone_gives_what_it_gives_in_its_folder(stock):
    folder = reference.DATA / "stocks" / stock
    alone = catch_curve.analyse(read_file("ages", folder / "cn.dat"))
    assert alone.headline == catch_curve.analyse(read_stock(folder).in_use["age_samples"]).headline


@reference.needed
def test_naming_the_default_model_changes_nothing():
    swordfish, plaice = reference.swordfish(), reference.plaice("indices")
    assert indices.analyse(*swordfish, indices.Settings("random-walk")).headline == indices.analyse(*swordfish).headline
    assert (
        indices.analyse(plaice, None, indices.Settings("multiplicative")).headline == indices.analyse(plaice).headline
    )


def test_a_setting_given_as_none_takes_its_default():
    assert indices.Settings(errors=None, ages=None, allowance=None) == indices.Settings()
    assert catch_curve.Settings(lead=None) == catch_curve.Settings()
    assert year_class.Settings(sized_young=None) == year_class.Settings()
