"""The rule for columns, on made-up tables in the layouts that people and their tools write."""

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import read_contents
from tests.data.helpers import asked, csv, effective_size, names, read, rows

YEARS = np.arange(2001, 2013)
CHANCE = np.random.default_rng(4)
STOCK = 500 * np.exp(CHANCE.normal(0, 0.3, 12))
CVS = CHANCE.uniform(0.1, 0.4, 12)
OTHER = 0.5 * STOCK * np.exp(CHANCE.normal(0, 0.2, 12))


def by_year(**columns):
    lines = zip(YEARS, *(np.broadcast_to(values, 12) for values in columns.values()), strict=True)
    body = "\n".join(
        ",".join(f"{cell:.9g}" if isinstance(cell, float) else str(cell) for cell in line) for line in lines
    )
    return ",".join(["year", *columns]) + "\n" + body


NOT_INDICES = {
    "limits on the log scale": dict(a=STOCK * np.exp(-2 * CVS), b=STOCK * np.exp(2 * CVS)),
    "limits either side": dict(b=STOCK * (1 + 2 * CVS), a=STOCK * (1 - 2 * CVS)),
    "one named limit": dict(biomass_lower=STOCK * (1 - 2 * CVS)),
    "quantiles": {"2.5%": STOCK * 0.6 - 9, "Q97.5": STOCK * 3 + OTHER},
    "a log": dict(x=np.log(STOCK).round(2)),
    "a log to base ten": dict(x=np.log10(STOCK).round(3)),
    "a multiple": dict(x=(0.2 * STOCK).round(1)),
    "a bootstrap median": {"Bootstrap median": STOCK * (1 + CVS)},
    "a near copy": dict(x=STOCK * (0.98 + CVS / 10)),
    "a scale factor": {"scale factor": [1.0] * 7 + [1.3] * 5},
    "the error of the catch": dict(catch=OTHER[::-1], sd_catch=CVS),
    "the error of a catch that is not there": dict(cv_landings=CVS),
    "a constant": dict(x=7),
    "a decimal date": dict(x=YEARS + CVS),
    "a date in digits": dict(x=YEARS * 10_000 + 815),
    "a date": dict(x=[f"{year}-08-15" for year in YEARS]),
    "a counter": dict(x=np.arange(1, 13)),
    "hauls": {"hauls.with.samples": (100 * CVS).round()},
    "words": dict(vessel=["Ran", "Ægir"] * 6),
}


@pytest.mark.parametrize("form", NOT_INDICES)
def test_what_is_no_index_is_left_out_with_a_note(form):
    table = read("indices", by_year(biomass=STOCK, **NOT_INDICES[form], Acoustic=OTHER))
    assert names(table) == ["Acoustic", "biomass"]
    assert all(f"“{header}”" in " ".join(table.notes) for header in NOT_INDICES[form])


def test_three_indices_that_lie_in_order_are_not_taken_for_limits():
    for seed in range(12):
        noise = np.exp(np.random.default_rng(seed).normal(0, 0.05, (3, 12)))
        text = by_year(a=STOCK / 2 * noise[0], b=STOCK * noise[1], c=STOCK * 2 * noise[2])
        assert names(read("indices", text)) == ["a", "b", "c"], seed


def test_places_that_sound_like_limits_are_indices():
    headers = ["Upper Bay", "Lower Bay", "JPN_LL", "SD25", "High Arctic"]
    noise = np.exp(np.random.default_rng(0).normal(0, 0.2, (5, 12)))
    text = by_year(**{header: STOCK * noise[at] * (5 - at) for at, header in enumerate(headers)})
    assert names(read("indices", text)) == sorted(headers)


def test_a_column_that_could_be_errors_is_never_an_index_in_silence():
    assert "could be the errors of “Trawl”" in read("indices", by_year(Trawl=STOCK, x=CVS)).cautions[0]
    assert "could be the errors of “biomass”" in read("indices", by_year(biomass=STOCK, x=CVS * STOCK)).cautions[0]
    for columns in (dict(x=STOCK * 0.2), dict(x=CVS, y=CVS * STOCK)):
        with pytest.raises(Question) as caught:
            read("indices", by_year(Trawl=STOCK, **columns))
        assert names(caught.value.proposal.outcome) == ["Trawl"]


@pytest.mark.parametrize(
    "columns",
    [
        dict(q=[1.0] * 7 + [1.3] * 5),
        dict(Smoothed=OTHER),
        dict(scaling=1 + CVS),
        dict(raw=STOCK / (1 + CVS), k=1 + CVS),
    ],
    ids=["stepped", "smoothed", "headed as a factor", "a product"],
)
def test_a_column_that_may_be_a_working_is_asked_about(columns):
    table = asked("indices", by_year(Trawl=STOCK, **columns)).outcome
    assert table.frame["value"].tolist() == pytest.approx(STOCK)


def test_two_surveys_that_agree_well_are_two():
    for seed in range(12):
        noise = np.exp(np.random.default_rng(seed).normal(0, 0.08, (2, 12)))
        assert names(read("indices", by_year(a=STOCK * noise[0], b=STOCK * noise[1]))) == ["a", "b"], seed


@pytest.mark.parametrize(("kind", "column"), [("weights", "p"), ("ages", "k"), ("cpue", "k")])
def test_the_column_that_is_proposed_changes_with_age_as_its_kind_does(kind, column):
    lines = [(2000, age, round(3000 * 0.4**age), round(80 * (1 - 0.7**age)), 40 * age**2) for age in range(1, 7)]
    assert asked(kind, csv("year,age,k,l,p", lines)).options.columns == ((column, "value"),)


def test_a_name_given_to_one_column_does_not_splice_the_surveys():
    text = "year,section,survey,index\n2000,1,Surface,5\n2000,2,Surface,6\n2001,1,Dive,9\n2001,2,Dive,8"
    assert len(names(read("indices", text, columns=(("section", "name"),)))) == 4


def test_quarters_that_tell_surveys_apart_give_their_times_too():
    frame = read("cpue", "Survey,Year,Quarter,Age_1,Age_2\nS,2000,1,5,3\nS,2000,3,4,2").frame
    assert frame["timing"].tolist() == [0.125, 0.125, 0.625, 0.625]


UNCERTAIN = {
    "a variance": dict(total_biomass=STOCK, biomass_var=(CVS * STOCK) ** 2),
    "percentages with no sign": {"total": STOCK, "total.cv": 100 * CVS, "us.cv": 9.0 + CVS},
    "a mean and its SD": dict(mean=STOCK, sd=CVS * STOCK, lower=STOCK / 2, upper=STOCK * 2),
    "numbered": dict(index1=STOCK, index2=OTHER, cv1=CVS, cv2=CVS / 2),
    "a relative error": dict(biomass=STOCK, re=CVS),
    "named for something else": dict(Value=STOCK, seLogB=CVS),
    "standardised": dict(Nominal=OTHER, Standardized=STOCK, CV=CVS),
    "camel case": dict(NorthIndex=STOCK, NorthIndexCV=CVS),
    "limits that show the log scale": dict(
        fit=STOCK, se=CVS, lo=STOCK * np.exp(-1.96 * CVS), hi=STOCK * np.exp(1.96 * CVS)
    ),
    "sdmTMB": dict(est=STOCK, log_est=np.log(STOCK), se=CVS, se_natural=CVS * STOCK, type="index"),
    "Stock Synthesis": dict(month=7, fleet=2, obs=STOCK, stderr=CVS),
    "r4ss": dict(
        Fleet=2, Fleet_name="Trawl", Seas=1, Time=YEARS + 0.5, Vuln_bio=OTHER, Obs=STOCK, Exp=OTHER / 3, SE=CVS
    ),
}


@pytest.mark.parametrize("form", UNCERTAIN)
def test_errors_of_every_kind_become_the_same_cvs(form):
    first = read("indices", by_year(**UNCERTAIN[form])).frame[:12]
    assert first["value"].tolist() == pytest.approx(STOCK)
    assert first["cv"].tolist() == pytest.approx(CVS)


@pytest.mark.parametrize(
    ("kind", "text", "wanted"),
    [
        ("ages", "vatn,age,count\nA,1,5\nA,2,3\nB,1,6\nB,2,2", ["A", "B"]),
        ("ages", "species,loc,num,age\nX,Up,5,1\nX,Up,3,2\nX,Down,6,1\nY,Down,2,1", ["X Down", "X Up", "Y Down"]),
        ("ages", "lake,sex,age\nA,F,1\nA,M,1\nA,F,2\nB,F,1\nB,M,2", ["A", "B"]),
        ("ages", "sex,age,share\nF,1,0.6\nF,2,0.4\nM,1,0.7\nM,2,0.3", ["F", "M"]),
        ("ages", "year,Lake,1,2\n2000,A,5,3\n2000,B,6,2", ["A", "B"]),
        ("ages", "age,Females,Males\n1,5,6\n2,3,2", ["Females", "Males"]),
        ("indices", "year,season,value\n2000,Spring,1\n2000,Fall,2\n2001,Spring,3\n2001,Fall,4", ["Fall", "Spring"]),
        ("indices", "area,year,value\nA,2000,1\nA,2001,2\nB,2002,30\nB,2003,40", ["A", "B"]),
        ("indices", "Category,Time,Estimate\n1,2000,1\n1,2001,2\n2,2000,3\n2,2001,4", ["Category 1", "Category 2"]),
        ("cpue", "Survey,Year,Quarter,Age_1,Age_2\nS,2000,1,5,3\nS,2000,3,4,2", ["S Quarter 1", "S Quarter 3"]),
    ],
    ids=range(10),
)
def test_a_column_that_separates_rows_is_the_source(kind, text, wanted):
    assert names(read(kind, text)) == wanted


def test_rows_that_nothing_separates_are_not_met_with_advice_to_delete_them():
    with pytest.raises(InputError, match="Many rows repeat"):
        read("indices", "year,cpue\n" + "".join(f"{2000 + at // 3},{at + 1}\n" for at in range(21)))


@pytest.mark.parametrize(
    "text",
    [
        "id,tl,fl,w,otorad,age,sex\n18,225,202,76,0.84,3,F\n512,247,226,138,0.87,3,F\n37,288,265,182,0.96,5,M",
        "number,length,age\n1,30,3\n2,31,3\n3,40,5\n4,41,\n5,42,-9",
        "netID,mat,wt,otoAge\n4,1,76,3\n4,2,138,3\n7,2,182,5",
        "LngtClass,AgeRings,CANoAtLngt\n300,3,1\n310,3,1\n400,5,1",
        "age,fjöldi\n3,2\n5,1",
        "# Ages from the spring trip\n# age count\n3 2\n5 1",
        "Spring trip,\n#age,count\n3,2\n5,1",
        "N_age3,N_age5\n2,1",
    ],
    ids=range(8),
)
def test_an_unknown_column_never_blocks_a_clear_table(text):
    assert rows("ages", text) == [[3, 2], [5, 1]]


@pytest.mark.parametrize("header", ["year,about 1,2,3+", "year,1,2,older", "year,1,,3+"])
def test_a_column_among_the_ages_is_asked_about_and_not_dropped(header):
    with pytest.raises(Question) as caught:
        read("ages", f"{header}\n2000,9,5,2\n2001,8,4,1")
    assert caught.value.proposal.outcome.frame.equals(read("ages", "year,1,2,3+\n2000,9,5,2\n2001,8,4,1").frame)


def test_an_n_beside_proportions_is_the_size_of_the_sample():
    frame = read("ages", "year,age,prop,n\n2000,1,0.75,80\n2000,2,0.25,80").frame
    assert frame[["count", "effective_n"]].to_numpy().tolist() == [[0.75, 80], [0.25, 20]]


SYNTHESIS = """#_yr month fleet sex part ageerr Lbin_lo Lbin_hi Nsamp f1 f2 m1 m2
2001 7 1 3 0 1 -1 -1 40 0.4 0.2 0.3 0.1 #_ fishery
2001 7 -1 3 0 1 -1 -1 40 0.1 0.1 0.1 0.7 #_ fishery
2001 7 2 3 0 1 20 20 5 5 0 0 0 #_ survey
2001 7 2 3 0 1 30 30 5 0 5 0 0 #_ survey
-9999 0 0 0 0 0 0 0 0 0 0 0 0
"""


def test_stock_synthesis_compositions_lose_their_excluded_and_conditional_rows():
    table = read("ages", SYNTHESIS)
    assert table.frame["count"].tolist() == pytest.approx([0.7, 0.3])
    assert table.frame["plus_group"].tolist() == [False, True]
    assert effective_size(table.frame) == pytest.approx(40)
    assert "2 rows of ages at one length" in table.cautions[0]


def test_a_whole_stock_synthesis_file_is_named():
    with pytest.raises(InputError, match=r"a Stock Synthesis model file.*SS_readdat"):
        read("ages", "#V3.30\n1971 #_StartYr\n2001 #_EndYr\n" + SYNTHESIS)


def test_decimal_times_give_years():
    assert rows("indices", "timeI,obsI\n2000.625,5\n2001.625,3") == [["obsI", 2000, 5], ["obsI", 2001, 3]]


def test_year_classes_with_ages_give_years():
    assert rows("cpue", "yearclass,1,2\n2000,5,3") == [["file", 2001, 1, 5], ["file", 2002, 2, 3]]


def test_catch_and_effort_are_offered_as_a_rate():
    with pytest.raises(Question) as caught:
        read("indices", "year,catch,effort\n2000,10,5\n2001,12,4")
    assert caught.value.proposal.outcome.frame["value"].tolist() == [2, 3]


def test_files_that_name_the_same_fleet():
    def named(first, second):
        files = [(name, f"fleet,year,value\n{text}".encode()) for name, text in (("a.csv", first), ("b.csv", second))]
        return names(read_contents("indices", files))

    assert named("North,2000,1", "North,2001,2") == ["North"]
    assert named("North,2000,1", "North,2000,2") == ["a: North", "b: North"]
    assert named("1,2000,1\n1,2001,1", "1,2002,2\n1,2003,2") == ["a: 1", "b: 1"]


def test_every_doubt_comes_in_one_question():
    text = "vuosi;määrä;NE;se;SW\n2000;1,234;2,345;1,200;3,456\n2001;1,345;2,456;1,300;3,567"
    with pytest.raises(Question) as caught:
        read("indices", text)
    proposal = caught.value.proposal
    assert {doubt.option for doubt in proposal.doubts} == {"columns", "decimal"}
    assert proposal.layouts[0].cells["NE"] == ["2,345", "2,456"]
    assert read_contents("indices", [("file.csv", text.encode())], proposal.options) == proposal.outcome
