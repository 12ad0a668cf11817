"""What keeps the shared frame quick."""

import re

from pages.ui import start


def test_no_rule_of_a_method_page_restyles_all_of_it_at_every_click():
    selectors = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/", "", start.STYLE, flags=re.DOTALL))
    assert len(selectors) > 100
    assert [one for one in selectors if re.search(r'\[class\*="[^"]*"\]\s*[^\s,)]', one)] == []
    assert [one for one in selectors if re.search(r"(?<!\.results):has\(", one)] == []
