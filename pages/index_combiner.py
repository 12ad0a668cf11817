from fishidx_core.topics import INDICES
from pages.parts import index_controls
from pages.ui import topic_page

topic_page.draw(
    topic_page.Page(
        INDICES, errors=lambda: None, usual=index_controls.sidebar, more=lambda: None, remedy=index_controls.remedy
    )
)
