"""A file for each method, joining it to the pages and the report; and the workspace that holds their work."""

from fishidx_core.topics.catch_curve import CATCH_CURVE
from fishidx_core.topics.indices import INDICES
from fishidx_core.topics.topic import Slot, Study, Topic
from fishidx_core.topics.weights import WEIGHTS
from fishidx_core.topics.year_class import YEAR_CLASS

_IN_MENU_ORDER: tuple[Topic[Study], ...] = (INDICES, CATCH_CURVE, WEIGHTS, YEAR_CLASS)
TOPICS: dict[str, Topic[Study]] = {topic.name: topic for topic in _IN_MENU_ORDER}
SLOTS: dict[str, Slot] = {name: slot for topic in TOPICS.values() for name, slot in topic.slots.items()}
TOPIC_OF_SLOT: dict[str, Topic[Study]] = {name: topic for topic in TOPICS.values() for name in topic.slots}
