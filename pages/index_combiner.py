from fishidx_core.topics import INDICES
from fishidx_core.topics.indices import PROCESS_ERRORS
from pages.parts import index_controls, index_settings
from pages.ui import topic_page

topic_page.draw(
    topic_page.Page(
        INDICES,
        errors=index_controls.errors,
        design=index_controls.usual,
        more=index_settings.more,
        remedy=index_controls.remedy,
        tabs=(topic_page.ALL_YEARS, PROCESS_ERRORS),
    )
)
