from fishidx_core.topics import WHAT_IF
from pages.parts import what_if_controls, what_if_options
from pages.ui import show, topic_page

topic_page.draw(
    topic_page.Page(
        WHAT_IF,
        design=what_if_controls.levers,
        more=what_if_controls.more,
        remedy=what_if_controls.ask_for_what_is_missing,
        first_tabs={
            topic_page.ANSWER: what_if_options.beside_the_picture,
            "Per recruit": lambda study: show.blocks(study.views()["Per recruit"]()),
            "Compare": lambda study: show.blocks(study.views()["Compare"]()),
        },
    )
)
