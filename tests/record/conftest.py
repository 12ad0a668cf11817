import pytest

from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.record import open_saved
from testbed.reference import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
VERSION_1 = FIXTURES / "version1.fishidx.json"
VERSION_2 = FIXTURES / "version2.fishidx.json"


@pytest.fixture(scope="session")
def work():
    return open_saved(VERSION_1)


@pytest.fixture
def chair():
    return Chair(Database(), new_secret())
