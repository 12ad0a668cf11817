import pytest

from fishidx_core.data.sorting import uses_of
from tests.data.files.test_lowestoft import FLEETS
from tests.data.helpers import CASES


def at_age(title, code, values):
    return f"{title}\n1 {code}\n2000 2001\n1 4\n1\n{values}\n{values}"


RISING, FALLING = "0.1 0.4 0.9 1.5", "900 500.5 200 80"


@pytest.mark.parametrize(
    ("name", "text", "uses"),
    [
        ("x.dat", FLEETS, ["cpue", "indices", "ages"]),
        ("cn.dat", at_age("Made-up stock", 2, FALLING), ["ages"]),
        ("x.dat", at_age("Made-up stock", 2, FALLING), ["ages"]),
        ("cw.dat", at_age("Made-up stock", 2, RISING), ["catch_weights", "stock_weights"]),
        ("x.dat", at_age("Made-up stock", 3, RISING), ["catch_weights", "stock_weights"]),
        ("x.dat", at_age("Mean weight in the stock", 2, RISING), ["stock_weights"]),
        ("mo.dat", at_age("Proportion mature", 6, "0 0.3 0.8 1"), ["maturity"]),
        ("x.csv", "year,1,2,3,4\n2000,0,0.3,0.8,1", ["maturity"]),
        ("x.csv", "age,prop mature\n1,0\n2,0.4\n3,1", ["maturity"]),
        ("x.csv", "age,maturity\n1,0.1\n2,0.4\n3,0.9\n4,1", ["maturity"]),
        ("x.csv", "age,weight,maturity,M\n1,0.5,0,0.3\n2,1.5,1,0.2", ["maturity", "natural_mortality"]),
        ("nm.dat", at_age("Made-up stock", 1, "1.2 0.6 0.3 0.2"), ["natural_mortality"]),
        ("x.dat", at_age("Made-up stock", 5, "0.2 0.2 0.2 0.2"), ["natural_mortality"]),
        ("cod_M.csv", "year,1,2,3\n2000,0.8,0.3,0.2", ["natural_mortality"]),
        ("pm.dat", at_age("Natural mortality", 5, "0.2 0.2 0.2 0.2"), []),
        ("x.dat", at_age("Proportion of natural mortality before spawning", 5, "0.2 0.2 0.2 0.2"), []),
        ("x.dat", at_age("Fishing mortality", 1, "0.2 0.4 0.4 0.4"), []),
        ("survey_wt.csv", "year,1,2,3\n2000,1.5,2.5,4", ["survey_weights", "stock_weights"]),
        ("seSTOCK.csv", "year,A,B\n2000,0.2,0.3", ["cvs"]),
        ("cpueSTOCK.csv", "year,A,B\n2000,0.2,0.3", ["indices"]),
        ("x.csv", "year,A,B\n2000,0.2,0.3", []),
        ("x.csv", "year,SSB,Fbar\n2000,5000,0.3", []),
        ("x.csv", (CASES / "05b_fish_rows.csv").read_text(), ["ages"]),
    ],
    ids=range(23),
)
def test_a_file_goes_where_it_belongs(name, text, uses):
    assert [possible.use for possible in uses_of(name, text.encode()) if possible.sureness != "possible"] == uses
