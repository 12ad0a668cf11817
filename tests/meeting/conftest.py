import pytest

from fishidx_core.data import sample
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from tests.meeting.made_up import OPTIONS, POLL


@pytest.fixture
def chair():
    return Chair(Database(), new_secret())


@pytest.fixture
def code(chair):
    """Of a room that rates whole models."""
    return chair.open_room("year_class", sample("simulated_cpue"), OPTIONS).code


@pytest.fixture
def asking(chair):
    """The code of a room that asks questions."""
    return chair.open_room("year_class", sample("simulated_cpue"), OPTIONS, POLL).code
