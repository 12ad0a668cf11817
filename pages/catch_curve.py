from fishidx_core.catch_curve import views
from fishidx_core.topics import CATCH_CURVE
from pages.parts import all_ages, catch_controls, catch_details
from pages.ui import show, topic_page

topic_page.draw(
    topic_page.Page(
        CATCH_CURVE,
        errors=lambda: None,
        usual=catch_controls.sidebar,
        more=lambda: None,
        interactive={
            "All years": all_ages.all_years,
            "The fit": lambda study: show.blocks(views.fit_details(study.analysis, study.fit)),
            "Z by year": lambda study: catch_details.every_year(study.analysis, study.fit),
            "Two years": lambda study: catch_details.two_years(study.analysis, study.fit),
            "Posteriors": lambda study: catch_details.posteriors(study.analysis, study.fit),
            "Classic estimates": lambda study: catch_details.classic(study.analysis),
            "Pinned designs": lambda study: catch_details.pinned(study.analysis),
        },
        on_click=lambda study, point: catch_controls.bar_clicked(study.analysis, point),
        hint="Click a bar to mark or unmark it as a strong year class.",
    )
)
