"""Rooms in which people answer questions about the fish, or rate the candidate models."""

from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.participant import Participant
from fishidx_core.meeting.room import Decision, Room, Tally
from fishidx_core.meeting.store.access import new_secret
from fishidx_core.meeting.store.database import Database
from fishidx_core.meeting.wording import Wording

__all__ = ["Chair", "Database", "Decision", "Participant", "Room", "Tally", "Wording", "new_secret"]
