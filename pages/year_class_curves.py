from fishidx_core.topics import YEAR_CLASS
from pages.parts import year_class_controls, year_class_details
from pages.ui import topic_page

CURVES = "Year-class curves"

topic_page.draw(
    topic_page.Page(
        YEAR_CLASS,
        errors=year_class_controls.errors,
        design=year_class_controls.usual,
        more=year_class_controls.more,
        tabs=(CURVES, topic_page.ALL_YEARS),
        interactive={
            topic_page.ALL_YEARS: year_class_details.all_years,
            CURVES: lambda study: year_class_details.curves(study.analysis),
            "Residuals": lambda study: year_class_details.residuals(study.analysis.fit),
            "Candidates": lambda study: year_class_details.candidates(study.analysis),
            "Side by side": lambda study: year_class_details.side_by_side(study.analysis),
        },
    )
)
