from fishidx_core.topics import YEAR_CLASS
from fishidx_core.year_class import views
from pages.parts import year_class_controls, year_class_details
from pages.ui import show, topic_page

topic_page.draw(
    topic_page.Page(
        YEAR_CLASS,
        errors=lambda: None,
        usual=year_class_controls.sidebar,
        more=lambda: None,
        interactive={
            "Candidates": lambda study: year_class_details.candidates(study.analysis),
            "Side by side": lambda study: year_class_details.side_by_side(study.analysis),
            "Curves": lambda study: year_class_details.curves(study.fit),
            "Z in numbers": lambda study: show.exhibit(
                views.mortality_table(study.fit, study.work.display.mortality_age)
            ),
            "Averaged": lambda study: show.blocks(
                views.averaged(study.analysis, study.work.display.mortality_age, study.truth)
            ),
            "Prediction": lambda study: show.blocks(views.prediction(study.fit)),
            "Residuals": lambda study: year_class_details.residuals(study.fit),
            "Coefficients": lambda study: show.blocks(views.coefficients(study.fit)),
            "Biomass": lambda study: year_class_details.biomass(study.fit),
        },
    )
)
