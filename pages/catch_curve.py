from fishidx_core.topics import CATCH_CURVE, LENGTHS
from pages.parts import all_ages, catch_controls, catch_design, catch_details, length_controls
from pages.ui import topic_page

topic_page.draw(
    topic_page.Page(
        CATCH_CURVE,
        errors=catch_controls.errors,
        design=catch_controls.usual,
        more=catch_controls.more,
        interactive={
            "All years": all_ages.all_years,
            "Fishing's share": catch_details.fishing,
            "Classic estimates": catch_details.classic,
            "Two years": catch_details.two_years,
            "Posteriors": catch_details.posteriors,
            "Pinned designs": catch_details.pinned,
        },
        tabs=("Four cases", topic_page.ALL_YEARS),
        remedy=catch_design.suggest_again,
        on_click=catch_controls.picture_used,
        hint="Drag a tab, or click a strong year class's bar.",
    ),
    topic_page.Page(
        LENGTHS,
        design=length_controls.usual,
        more=length_controls.more,
        tabs=("The curve", "What moves Z", "Growth", topic_page.ALL_YEARS),
        remedy=length_controls.ask,
        on_click=length_controls.picture_used,
        hint="Drag a tab to choose the classes.",
    ),
)
