"""A file for each method, joining it to the pages and the report; and the workspace that holds their work."""

from fishidx_core.topics.catch_curve import CATCH_CURVE
from fishidx_core.topics.indices import INDICES
from fishidx_core.topics.lengths import LENGTHS
from fishidx_core.topics.topic import Study as Study
from fishidx_core.topics.topic import Topic
from fishidx_core.topics.weights import WEIGHTS
from fishidx_core.topics.what_if import WHAT_IF
from fishidx_core.topics.whole_stock import WHOLE_STOCK
from fishidx_core.topics.workspace import Workspace
from fishidx_core.topics.year_class import YEAR_CLASS

PAGES: tuple[Topic, ...] = (WHOLE_STOCK, INDICES, CATCH_CURVE, WEIGHTS, YEAR_CLASS, WHAT_IF)
"""In the menu's order."""
TOPICS: dict[str, Topic] = {topic.name: topic for topic in (*PAGES, LENGTHS)}


def on_show(page: Topic, work: Workspace) -> Topic:
    """The catch curve's page shows either ages or lengths."""
    return LENGTHS if page is CATCH_CURVE and work.shows_lengths else page
