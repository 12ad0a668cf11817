from fishidx_core.topics import CATCH_CURVE
from pages.parts import all_ages, catch_controls, catch_design, catch_details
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
    )
)
