"""Rooms in which people rate the candidate models."""

from fishidx_core.meeting.database import Database
from fishidx_core.meeting.room import Decision, Room, Tally
from fishidx_core.meeting.rooms import Chair, Participant, new_secret

__all__ = ["Chair", "Database", "Decision", "Participant", "Room", "Tally", "new_secret"]
