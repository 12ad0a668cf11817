"""The Python that repeats a topic's fit from the saved file."""

import importlib
import pprint
import re
import textwrap

from fishidx_core.record.saved import FILE_NAME
from fishidx_core.topics import Topic
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.workspace import Workspace

_PRINT_IN_FULL = """\
# Print whole tables, and Greek letters on any system.
for limit in ("max_rows", "max_columns", "max_colwidth"):
    pd.set_option(f"display.{limit}", None)
pd.set_option("display.expand_frame_repr", False)
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")
"""


def _assigned(name: str, value: object) -> str:
    return f"{name} = (\n{textwrap.indent(pprint.pformat(value, width=78, compact=name == 'stock'), '    ')}\n)"


def recipe(topic: Topic, work: Workspace, run: Runner = directly) -> str:
    """Raises InputError where something that the topic gathers is missing."""
    package = f"fishidx_core.{topic.name}"
    data = ", ".join(f"work.tables[{slot!r}]" if slot in work.tables else "None" for slot in topic.analysed_slots)
    named = "".join(f", {slot}=work.tables[{slot!r}]" for slot in topic.named_slots if slot in work.tables)
    body = "\n".join(
        [
            _assigned("stock", topic.gathered(work, run)) if topic.gathered else f"work = open_saved({FILE_NAME!r})",
            _assigned("settings", topic.settings_in_force(work) if topic.settings_in_force else work.get(topic.name)),
            f"result = analyse({data or 'stock'}, settings{named})",
            *topic.python(work),
        ]
    )
    used = [name for name in importlib.import_module(package).__all__ if re.search(rf"(?<![\w.]){name}\(", body)]
    imports = f"from {package} import {', '.join(used)}"
    imports += "\nfrom fishidx_core.record import open_saved" * (not topic.gathered)
    return f"import sys\n\nimport pandas as pd\n\n{imports}\n\n{_PRINT_IN_FULL}\n{body}\n"
