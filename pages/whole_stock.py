from fishidx_core.topics import WHOLE_STOCK
from pages.parts import stock_controls
from pages.ui import controls, topic_page

topic_page.draw(
    topic_page.Page(
        WHOLE_STOCK,
        stock_controls.design,
        stock_controls.more,
        errors=lambda: controls.setting("whole_stock.errors"),
        remedy=stock_controls.remedy,
    )
)
