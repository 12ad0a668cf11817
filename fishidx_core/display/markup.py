"""HTML and SVG from the templates that lie beside their code. They escape every value that is not marked `safe`."""

import math
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined

from fishidx_core.display.text import chance, number, percent


def _source(path: str) -> str:
    """A template's line breaks and indents are dropped, since between tags they would show as spaces."""
    text = (Path(__file__).parents[1] / path).read_text(encoding="utf-8")
    return text if path.endswith((".css", ".js")) else "".join(line.strip() for line in text.splitlines())


_templates = Environment(loader=FunctionLoader(_source), autoescape=True, undefined=StrictUndefined)
_templates.filters |= {"chance": chance, "number": number, "percent": percent}
_templates.tests["finite"] = math.isfinite


def render(path: str, macro: str, /, *values: object, **named: object) -> str:
    """One macro of the template at `path` in the package. A plain str, since a Markup escapes what is added to it."""
    return str(getattr(_templates.get_template(path).module, macro)(*values, **named))
