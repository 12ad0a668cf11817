"""The Python that repeats a topic's fit from the saved file."""

import importlib
import pprint
import re
import textwrap

from fishidx_core.record.saved import FILE_NAME
from fishidx_core.topics import Study, Topic
from fishidx_core.topics.workspace import Workspace

_PRINT_IN_FULL = """\
# Print whole tables, and Greek letters on any system.
for limit in ("max_rows", "max_columns", "max_colwidth"):
    pd.set_option(f"display.{limit}", None)
pd.set_option("display.expand_frame_repr", False)
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")
"""


def recipe(topic: Topic[Study], work: Workspace) -> str:
    package = f"fishidx_core.{topic.name}"
    tables = ", ".join(f"work.tables[{slot!r}]" if slot in work.tables else "None" for slot in topic.analysed_slots)
    settings = pprint.pformat(work.get(topic.name), width=78)
    body = "\n".join(
        [
            f"work = open_saved({FILE_NAME!r})",
            f"settings = (\n{textwrap.indent(settings, '    ')}\n)",
            f"result = analyse({tables}, settings)",
            *topic.study_type.python(work),
        ]
    )
    used = [name for name in importlib.import_module(package).__all__ if re.search(rf"(?<![\w.]){name}\(", body)]
    imports = f"from {package} import {', '.join(used)}\nfrom fishidx_core.record import open_saved"
    return f"import sys\n\nimport pandas as pd\n\n{imports}\n\n{_PRINT_IN_FULL}\n{body}\n"
