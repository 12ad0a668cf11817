"""Files together, and on their way into a stock that has tables already."""

import random
from zipfile import ZipFile

import pandas as pd
import pytest

from fishidx_core import InputError, indices, weights
from fishidx_core.cli import main
from fishidx_core.data import limits, read_file, read_stock
from fishidx_core.data.drop import ADD, ANOTHER, KEEP, REPLACE, recast, roles_for
from fishidx_core.data.samples import example, simulated_files
from testbed import reference
from tests.data.folders import (
    MATURITY,
    WEIGHTS,
    YEARS,
    added,
    drop_of,
    fish,
    fleet,
    in_use,
    lowestoft,
    sam,
    varied,
    wide,
    yearly,
    zipped,
)
from tests.data.helpers import CASES, csv

RESULTS = yearly("Year,Rec,SSB,Fbar", 900, 5000, 0.3)
BESIDE = {
    "lf.dat": lowestoft([1] * 6),
    "lw.dat": lowestoft(varied(WEIGHTS, seed=7), code=3),
    "dw.dat": lowestoft([0] * 6, code=3),
    "mo_raw.dat": lowestoft([0.1, 0.2, 0.9, 1, 1, 1]),
    "run.R": "fit <- sam.fit(dat, conf, par)",
    "README": "Data for 2020.\nAsk before use.",
    "Mohn.txt": "R(age 1) 0.1\nSSB 0.02",
    "fit.RData": b"\x1f\x8b\x08\x00",
}
ROLES_IN_SAM = in_use(added(sam()))


@reference.needed
@pytest.mark.parametrize("folder", sorted(reference.DATA.glob("*stocks/*/")), ids=lambda folder: folder.name)
def test_an_assessed_stock_fills_its_roles_with_its_plus_group(folder):
    stock = read_stock(folder)
    plus_age = pd.read_csv(folder.parent / "stocks.csv", index_col="stock")["plus_age"][folder.name]
    usual = {name: role for name, role in ROLES_IN_SAM.items() if not name.startswith("p")}
    assert (stock.name, in_use(stock)) == (folder.name, usual | {"assessment.csv": "assessment"})
    for name, role in usual.items():
        table = stock.tables[role]
        alone = read_file(table.kind, folder / name).frame
        pd.testing.assert_frame_equal(table.rows(table.kind), alone.assign(plus_group=alone["age"] == plus_age))
    given = pd.read_csv(folder / "assessment.csv")["SSB"].dropna().tolist()
    assert stock.tables["assessment"].frame.query("quantity == 'spawners'")["estimate"].tolist() == given


def test_the_examples_own_zip_gives_the_examples_roles():
    stock = added({"simulated.zip": simulated_files()})
    assert in_use(stock) == in_use(example())
    assert {role: table.text for role, table in stock.tables.items()} == {
        role: table.text for role, table in example().tables.items()
    }


def test_a_zipped_folder_is_sorted_and_its_other_files_are_listed():
    files = {f"NScod/data/{name}": text for name, text in (sam() | BESIDE).items()}
    clutter = {"__MACOSX/NScod/data/._cn.dat": b"\x00\x05", "NScod/.DS_Store": b"\x00", "NScod/.git/HEAD": "ref"}
    drop = drop_of({"download.zip": zipped(files | clutter | sam("NScod/old/", 9))})
    stock = drop.added_to(None)
    assert (drop.ask(None), drop.refusals, stock.name) == (None, [], "NScod")
    assert in_use(stock) == {f"NScod/data/{name}": role for name, role in ROLES_IN_SAM.items()}
    assert len(stock.files) == len(files) + len(sam())


def test_a_taf_project_gives_its_inputs_once_and_its_results():
    made = {"catage": fish(), "catage_full": fish(1), "wcatch": varied(WEIGHTS), "ibts1": fish(5), "datage": fish(2)}
    made |= {"maturity": MATURITY, "maturity_full": [0, 0.2, 0.8, 1, 1, 1]}
    files = {f"{folder}/{name}.csv": wide(values) for name, values in made.items() for folder in ("data", "report")}
    files |= {"output/summary.csv": RESULTS, "output/natage.csv": wide(fish(3)), "output/fatage.csv": wide(MATURITY)}
    files |= {"output/multiplier.csv": yearly("Year,Estimate", 1.2), "data/surveytime.csv": "ibts1,ibts3\n0,0.5"}
    results = {"output/summary.csv": "assessment", "output/natage.csv": "numbers"}
    used = {"catage": "catch", "wcatch": "catch_weights", "ibts1": "surveys", "maturity": "maturity"}
    assert in_use(added(files)) == results | {f"data/{name}.csv": role for name, role in used.items()}
    stock = added(files | sam("bootstrap/data/") | sam("bootstrap/initial/data/"))
    assert in_use(stock) == results | {f"bootstrap/data/{name}": role for name, role in ROLES_IN_SAM.items()}


def test_two_stocks_in_one_drop_never_mix():
    files = sam("north/") | sam("south/", 9)
    del files["south/pf.dat"]
    drop = drop_of(files)
    drop = drop.answered(drop.ask(None), "south/cn.dat")
    assert drop.ask(None) is None
    assert set(in_use(drop.added_to(None))) == {name for name in files if name.startswith("south")}


@pytest.mark.parametrize("seed", range(4))
def test_order_and_grouping_make_no_difference(seed):
    chance = random.Random(seed)
    files = sam() | {"survey2.dat": fleet("Acoustic", 8), "summary.csv": RESULTS, "lw.dat": BESIDE["lw.dat"]}
    files = dict(chance.sample(sorted(files.items()), 8))
    together, one_by_one = added(dict(sorted(files.items()))), None
    for name, text in files.items():
        one_by_one = added({name: text}, one_by_one)
    assert added(files).files == together.files == one_by_one.files
    assert added(files, together).tables == together.tables


def test_catches_that_share_years_are_added_up_only_on_request():
    def long(source, values):
        rows = [[year, source, age + 1, values[at, age]] for at, year in enumerate(YEARS) for age in range(6)]
        return csv("year,source,age,count", rows)

    for files in (
        {"catch_north.csv": long("north", fish(0)), "catch_south.csv": long("south", fish(1))},
        {"cn_A.dat": lowestoft(fish(0)), "cn_F.dat": lowestoft(fish(1))},
    ):
        drop = drop_of(files)
        ask = drop.ask(None)
        assert list(ask.answers) == [*files, ADD]
        for answer, total in zip(ask.answers, (fish(0), fish(1), fish(0) + fish(1)), strict=True):
            assert drop.answered(ask, answer).added_to(None).tables["catch"].frame["count"].sum() == total.sum()
    spliced = added({"catch_a.csv": wide(fish(0), 2000), "catch_b.csv": wide(fish(1), 2010)})
    assert spliced.tables["catch"].frame["year"].nunique() == 20


def test_a_file_that_would_replace_a_table_asks_first():
    stock, drop = added(sam()), drop_of({"cw.dat": sam(seed=9)["cw.dat"]})
    ask, new = drop.ask(stock), drop.added_to(None).tables["catch_weights"].frame["weight"]
    assert list(ask.answers) == [REPLACE, KEEP, ANOTHER]
    assert drop.answered(ask, KEEP).added_to(stock) == stock
    replaced = drop.answered(ask, REPLACE).added_to(stock)
    assert replaced.tables["catch_weights"].frame["weight"].equals(new)
    assert (in_use(replaced), len(replaced.files)) == (in_use(stock), len(stock.files))
    assert drop.answered(ask, ANOTHER).begins_stock(stock)
    assert list(drop.answered(ask, ANOTHER).added_to(stock).tables) == ["catch_weights"]


def test_a_corrected_survey_replaces_only_itself():
    stock, drop = (
        added({"survey.dat": fleet(), "survey2.dat": fleet("Eggs", 8)}),
        drop_of({"survey.dat": fleet(seed=1)}),
    )
    surveys = drop.answered(drop.ask(stock), REPLACE).added_to(stock).tables["surveys"].frame
    assert surveys.groupby("fleet")["cpue"].sum().to_dict() == {"Eggs": fish(8).sum(), "Trawl": fish(1).sum()}


def test_a_survey_file_that_has_lost_a_fleet_is_no_copy():
    stock = added({"survey.dat": fleet() + fleet("Eggs", 8).removeprefix("Tuning\n101")})
    assert REPLACE in drop_of({"survey.dat": fleet()}).ask(stock).answers


def test_new_indices_do_not_keep_the_old_cvs():
    stock = added({"cpue.csv": yearly("year,A,B", 5, 9), "cv.csv": yearly("year,A,B", 0.2, 0.3)})
    drop = drop_of({"other.csv": yearly("year,C,D", 7, 3)}, "indices")
    assert in_use(drop.answered(drop.ask(stock), REPLACE).added_to(stock)) == {"other.csv": "indices"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Faroe/sw.dat", lowestoft(WEIGHTS)),
        ("sw.dat", lowestoft(WEIGHTS, "Faroe haddock: stock weights")),
        ("sw.dat", lowestoft(WEIGHTS, first=1970)),
        ("sw.dat", lowestoft([*WEIGHTS, 4, 5], first=2005)),
    ],
    ids=["folder", "title", "years", "ages"],
)
def test_a_file_that_looks_like_another_stock_asks_first(name, text):
    stock = added({"Arctic cod/cn.dat": lowestoft(fish())})
    assert list(drop_of({name: text}).ask(stock).answers) == [ANOTHER, ADD]
    assert "stock_weights" in added({"sw.dat": lowestoft(WEIGHTS, "Cod stock weights")}, stock).tables


def test_unnamed_yearly_numbers_do_not_push_the_surveys_aside_unasked():
    assert drop_of(sam() | {"x.csv": yearly("year,A,B", 50, 90)}).ask(None).file == "x.csv"


def test_a_pages_upload_takes_its_role_unless_the_values_object():
    stock = drop_of({"cn.dat": lowestoft(fish())}, "age_samples").added_to(None)
    assert stock.tables["age_samples"].frame.query("plus_group")["age"].unique().tolist() == [6]
    assert next(iter(drop_of({"mo.dat": lowestoft(MATURITY)}, "age_samples").ask(None).answers)) == "maturity"


def test_the_readers_question_is_passed_on():
    drop = drop_of({"survey.csv": "year,index,se\n2020,5,0.9\n2021,6,1.1\n2022,4,0.7"})
    ask = drop.ask(None)
    drop = drop.answered(ask, ask.reading[3].proposal.options)
    assert drop.ask(None) is None
    assert drop.added_to(None).tables["indices"].frame["cv"][0] == pytest.approx(0.9 / 5)


def test_a_broken_table_is_refused_and_the_rest_go_in():
    drop = drop_of(sam() | {"mo.dat": lowestoft(MATURITY).replace("0.8", "8", 1)})
    assert "8 is not a share mature" in drop.refusals[0]
    assert set(in_use(drop.added_to(None))) == set(sam()) - {"mo.dat"}


def test_the_box_offers_only_what_could_be_right():
    stock = added(sam() | {"ln.dat": lowestoft(fish(4))})
    files = {file.name: file for file in stock.files}
    assert roles_for(files["mo.dat"]) == ["maturity"]
    with pytest.raises(InputError, match="don't suit"):
        recast(stock, files["nm.dat"], "age_samples")
    for role in ("catch", "surveys"):
        assert in_use(changed := recast(stock, files["ln.dat"], role))["ln.dat"] == role
        assert ("cn.dat" in in_use(changed)) == (role != "catch")
        assert role in changed.tables


def test_weights_without_years_weigh_a_survey_but_give_no_forecast():
    by_age = csv("age,weight", enumerate(WEIGHTS, 1))
    tables = added({"weights.csv": by_age, "sw.dat": lowestoft(WEIGHTS), "survey.dat": fleet()}).in_use
    answers = [indices.analyse(tables["indices"], weights=tables[role]) for role in ("catch_weights", "stock_weights")]
    assert answers[0].headline == answers[1].headline
    with pytest.raises(InputError, match="no years"):
        weights.analyse(tables["catch_weights"])


def test_a_zip_past_a_limit_is_refused_before_anything_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    large = zipped({"a.csv": bytes(2**19 + 1), "b.csv": bytes(2**19)})
    monkeypatch.setattr(ZipFile, "open", lambda *_: pytest.fail("unpacked"))
    with pytest.raises(InputError, match="1 MB unpacked"):
        drop_of({"large.zip": large})
    with pytest.raises(InputError, match="over 20 MB"):
        drop_of({"large.zip": large + bytes(limits.FILE_BYTES)})
    assert "damaged" in drop_of({"cut.zip": large[:100]}).refusals[0]


def test_the_command_lists_each_file_and_says_how_to_settle_a_question(capsys, tmp_path):
    assert main(["read", "stock", str(CASES / "43_lowestoft_index_file")]) == 0
    assert capsys.readouterr().out.split() == ["file,role", "canum.txt,catch", "index.txt,"]
    (tmp_path / "x.csv").write_text(wide(fish()))
    assert main(["read", "stock", str(tmp_path)]) == 2
    assert "Name it for what it holds" in capsys.readouterr().err
