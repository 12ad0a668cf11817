from benchmarks.planted_faults import faults
from testbed.reference import ROOT


def test_every_listed_fault_can_still_be_planted():
    def is_stale(fault):
        path, tests = ROOT / fault["file"], [ROOT / test.split("::")[0] for test in fault["tests"].split()]
        found = path.exists() and path.read_text(encoding="utf-8").count(fault["right"]) == 1
        return not (found and all(test.exists() for test in tests))

    assert faults()
    assert list(filter(is_stale, faults())) == []
