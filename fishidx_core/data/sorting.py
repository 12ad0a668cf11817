"""What a file is good for, when nobody has said."""

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal, get_args

import numpy as np

from fishidx_core.data.checks import NegativeValue
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.records import StrayCell
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Proposal, Question
from fishidx_core.data.reader import AS_FOUND, propose
from fishidx_core.data.table import SCHEMAS, Kind, Table
from fishidx_core.errors import InputError

Use = Literal[
    "indices",
    "cvs",
    "ages",
    "numbers",
    "catch",
    "cpue",
    "catch_weights",
    "survey_weights",
    "stock_weights",
    "maturity",
    "natural_mortality",
]
Sureness = Literal["sure", "likely", "possible"]
KIND_OF_USE: dict[Use, Kind] = {
    "indices": "indices",
    "cvs": "cvs",
    "ages": "ages",
    "numbers": "ages",
    "catch": "ages",
    "cpue": "cpue",
    "catch_weights": "weights",
    "survey_weights": "weights",
    "stock_weights": "weights",
    "maturity": "maturity",
    "natural_mortality": "natural_mortality",
}
_HOLDINGS: dict[str, tuple[tuple[Use, ...], tuple[Use, ...]]] = {
    "other": ((), ()),
    "cvs": (("cvs",), ()),
    "survey weights": (("survey_weights",), ("stock_weights",)),
    "stock weights": (("stock_weights",), ()),  # Often a copy of the catch weights, so no predictor of them.
    "catch weights": (("catch_weights",), ("stock_weights",)),
    "weights": ((), ("catch_weights", "stock_weights")),
    "catch rates": (("cpue", "indices"), ("ages",)),
    "indices": (("indices",), ()),
    "stock numbers": (("numbers",), ()),
    "counts": (("ages",), ()),
    "whole catch": (("ages", "catch"), ()),
    "maturity": (("maturity",), ()),
    "natural mortality": (("natural_mortality",), ()),
    "weighed fish": (("ages",), ("catch_weights",)),
}
"""What a file may hold: the uses that it is meant for, and those that it can stand in for."""
_WORDS = {
    "other": "pf pm lf fprop mprop before dw lw discard discards",
    "maturity": "maturity mature ogive mo mat matprop",
    "natural mortality": "natural nm natmor natmort",
    "cvs": "cv cvs se ses sd errors",
    "weights": "weight weights wt wts waa wtatage mass cw sw weca west",
    "survey": "survey surveys smb",
    "stock": "stock sw west population",
    "catch": "catch catches cw weca commercial fishery landings",
    "catch rates": "cpue lpue survey surveys tuning tun fleet fleets index indices",
    "counts": "cn canum caa catch catches ages aged count counts comp comps composition otoliths",
    "numbers": "numbers naa natage",
    "whole catch": "cn canum caa catch catches landings",
    "sample": "sample samples ages aged comp comps composition otoliths survey",
}
_TYPE_CODES = {2: "counts", 3: "catch weights", 4: "stock weights", 5: "natural mortality", 6: "maturity"}
_TYPE_CODES |= dict.fromkeys((1, 7, 8), "other")
_LIFE_HISTORY: dict[Kind, str] = {"maturity": "maturity", "natural_mortality": "natural mortality"}
"""The kinds that often share a file with others, and what such a file holds."""


@dataclass(frozen=True)
class PossibleUse:
    use: Use
    outcome: Table | Question
    sureness: Sureness
    """Sure: the file says so. Likely: its name or values do, or it can stand in. Possible: it can be read so."""
    why: str = ""

    @property
    def kind(self) -> Kind:
        return KIND_OF_USE[self.use]


def uses_of(name: str, content: bytes, options: ReadOptions = AS_FOUND) -> list[PossibleUse]:
    """Every use that the file can be put to, the surest first. Raises InputError if there is none."""
    file = InputFile(name, content)
    proposals = {kind: propose(kind, [file], options) for kind in SCHEMAS}
    readable = {kind: one for kind in SCHEMAS if isinstance((one := _unsigned(proposals[kind])).outcome, Table)}
    if not readable:
        raise _refusal(proposals)
    holding, sureness, why = _judged(file, readable, options)
    if holding == "counts" and "ages" in readable and _is_whole_catch(file, readable["ages"], options):
        holding = "whole catch"
    meant, stands_in = _HOLDINGS.get(holding, ((), ()))
    beside = [use for use, kind in KIND_OF_USE.items() if use not in meant and _has_own_column(readable, kind)]
    found = []
    for use in dict.fromkeys([*meant, *stands_in, *KIND_OF_USE]):
        if KIND_OF_USE[use] not in readable:
            continue
        proposal = proposals[KIND_OF_USE[use]]
        is_likely = use in beside or (use in stands_in and not proposal.doubts_columns)
        how: Sureness = sureness if use in meant else "likely" if is_likely else "possible"
        reason = "its headers say so" if use in beside else why if how != "possible" or holding == "other" else ""
        if isinstance(outcome := _outcome(proposal), Table | Question):
            found.append(PossibleUse(use, outcome, how, reason))
        elif how != "possible" or not holding:  # It must not pass for whatever else it can be read as.
            raise outcome
    if not found:
        raise _refusal(proposals)
    found.sort(key=lambda one: get_args(Sureness).index(one.sureness))
    # With its values unreadable, a file is left with only its CVs, or with a guess at its other columns.
    if found[0].use == "cvs" or proposals[found[0].kind].doubts_columns:
        for proposal in proposals.values():
            if isinstance(proposal.outcome, StrayCell) and not proposal.doubts_columns:
                raise proposal.outcome
    return found


def _unsigned(proposal: Proposal) -> Proposal:
    unsigned = proposal.outcome.unsigned if isinstance(proposal.outcome, NegativeValue) else None
    return replace(proposal, outcome=unsigned) if unsigned else proposal


def _refusal(proposals: dict[Kind, Proposal]) -> InputError:
    """That of the kind whose reading got furthest, since the others would only ask for their own columns."""

    def progress(one: Proposal) -> tuple[bool, bool]:
        return bool(one.layouts) and not one.doubts_columns, isinstance(one.outcome, NegativeValue)

    furthest = max(proposals.values(), key=progress)
    return InputError(str(furthest.outcome if any(progress(furthest)) else _outcome(furthest)))


def _is_whole_catch(file: InputFile, ages: Proposal, options: ReadOptions) -> bool:
    """The size of a sample says nothing of the fishing, so counts are the catch only where their file says so."""
    table, lowestoft = ages.outcome, file.lowestoft(options.encoding)
    if not isinstance(table, Table) or "year" not in table.frame or any(one.one_fish_a_row for one in ages.layouts):
        return False
    totals = table.frame.groupby("year")["count"].sum()
    words = " ".join([PurePath(file.name).stem, *(label for one in ages.layouts for label in one.roles)])
    named = bool(lowestoft) or (_says(words, "whole catch") and not _says(words, "sample"))
    return named and not np.allclose(totals, totals.mean(), rtol=0.02)


def _has_own_column(readable: dict[Kind, Proposal], kind: Kind) -> bool:
    """Whether maturity or M is named by a header. Beside an F, an M is males."""
    if kind not in _LIFE_HISTORY or kind not in readable or not (layouts := readable[kind].layouts):
        return False
    phrases = headers.MATURITIES if kind == "maturity" else headers.NATURAL_MORTALITIES
    named = [label for label, role in layouts[0].roles.items() if role == "value" and headers.is_one_of(label, phrases)]
    return bool(named) and not {"f", "m"} <= set(map(str.lower, layouts[0].roles))


def _outcome(proposal: Proposal) -> Table | InputError:
    try:
        return proposal.settled()
    except InputError as error:
        return error


def _says(text: str, what: str) -> bool:
    return headers.mentions(text, set(_WORDS[what].split()))


def _whose_weights(*texts: str) -> str:
    """The owner that is named nearest to the word for weight, in the first text that names one."""
    for words in map(headers.words_of, texts):
        weight = next((at for at, word in enumerate(words) if _says(word, "weights")), 0)
        owners = ("survey", "stock", "catch")
        named = [
            (abs(at - weight), at, owner) for at, word in enumerate(words) for owner in owners if _says(word, owner)
        ]
        if named:
            return f"{min(named)[2]} weights"
    return "weights"


def _from_words(text: str, *more: str) -> str:
    """`more` may say whose weights they are."""
    words, is_fished = headers.words_of(text), _says(text, "catch") or _says(text, "catch rates")
    if _says(text, "other") and not is_fished:
        return "other"
    if _says(text, "maturity") and not is_fished and not _says(text, "weights"):
        return "maturity"
    if (_says(text, "natural mortality") or "m" in words[:1] + words[-1:]) and not (
        is_fished or _says(text, "weights")
    ):
        return "natural mortality"
    if "mortality" in words and not is_fished:
        return "other"
    if _says(text, "weights"):
        return _whose_weights(text, *more)
    if _says(text, "numbers") and not is_fished:
        return "stock numbers"
    return next((holding for holding in ("cvs", "catch rates", "counts") if _says(text, holding)), "")


def _judged(file: InputFile, readable: dict[Kind, Proposal], options: ReadOptions) -> tuple[str, Sureness, str]:
    """What the file holds, from the best evidence that it has."""
    stem = PurePath(file.name).stem
    lowestoft = file.lowestoft(options.encoding)
    if lowestoft and lowestoft.has_fleets:
        return "catch rates", "sure", "it is a Lowestoft fleet file"
    labels = " ".join(label for one in readable.values() for layout in one.layouts for label in layout.roles)
    if headers.mentions(labels, {"ssb"}) and headers.mentions(labels, {"f", "fbar", "recruitment", "rec", "recruits"}):
        return "other", "possible", "it seems to hold an assessment's results"
    if holding := _from_headers(readable, stem):
        return holding, "sure", "its headers say so"
    if lowestoft and _from_words(stem) == "other":  # Its title is often copied from mo.dat or nm.dat.
        return "other", "sure", "it seems to hold something that no page uses"
    by_values = _from_values(readable)
    title = lowestoft.title if lowestoft else " ".join({lay.title for p in readable.values() for lay in p.layouts})
    coded = _TYPE_CODES.get(int(min(lowestoft.type_code or 0, 99)), "") if lowestoft else ""
    clues: list[tuple[str, Sureness, str]] = [
        (_from_words(title, stem, coded), "sure" if lowestoft else "likely", "its title says so"),
        (_from_words(stem, title, coded), "sure" if lowestoft else "likely", "its name says so"),
        (coded, "likely", "its Lowestoft type code says so"),
    ]
    # A file named for a survey may hold that survey's weights, and any word can be part of a stock's name.
    for holding, sureness, why in clues if by_values != "weights" or not lowestoft else clues[:2]:
        fits = (
            holding in ("other", *_LIFE_HISTORY.values())
            or (holding.endswith("weights") == (by_values == "weights"))
            or not by_values
        )
        meant = [use for uses in _HOLDINGS.get(holding, ()) for use in uses]
        if holding and fits and (not meant or any(KIND_OF_USE[use] in readable for use in meant)):
            return holding, sureness, why if meant else "it seems to hold something that no page uses"
    holding = _whose_weights(stem, coded, title) if by_values == "weights" else by_values
    return holding, "likely", "its values suggest so"


def _from_headers(readable: dict[Kind, Proposal], stem: str) -> str:
    def values(kind: Kind) -> list[str]:
        """The headers of its values, if it is read so with no doubt about them."""
        proposal = readable.get(kind)
        if not proposal or not proposal.layouts or proposal.doubts_columns:
            return []
        return [label for label, role in proposal.layouts[0].roles.items() if role == "value"]

    def roles(kind: Kind) -> set[str]:
        return (
            {role for layout in readable[kind].layouts for role in layout.roles.values()} if kind in readable else set()
        )

    ages = readable.get("ages")
    by_age = values("weights") or any(_has_own_column(readable, kind) for kind in _LIFE_HISTORY)
    if ages and ages.layouts and ages.layouts[0].one_fish_a_row and not (ages.doubts and by_age):
        weights = readable["weights"].outcome if values("weights") else None
        if not any(map(headers.is_known, values("cpue") + values("indices"))):
            return "weighed fish" if isinstance(weights, Table) and weights.frame["year"].nunique() > 4 else "counts"
    if any(headers.suggests_value(label, "weights") or _says(label, "weights") for label in values("weights")):
        return _whose_weights(*values("weights"), stem)
    if any(headers.suggests_value(label, "cpue") for label in values("cpue")):
        return "catch rates"
    counts = [label for label in values("ages") if not headers.is_one_of(label, headers.MATURITIES)]
    if any(headers.suggests_value(label, "ages") or headers.names_rate(label) for label in counts):
        return "stock numbers" if _from_words(stem) == "stock numbers" else "counts"
    for kind, holding in _LIFE_HISTORY.items():
        if _has_own_column(readable, kind):
            return holding
    if "size" in roles("ages"):
        return "counts"
    if values("cvs") and not values("indices") and all(map(headers.uncertainty_of, values("cvs"))):
        return "cvs"
    has_errors = roles("indices") & {"cv", "se", "log_se", "variance"}
    if has_errors or any(headers.suggests_value(label, "indices") for label in values("indices")):
        return "" if _says(stem, "cvs") and not has_errors else "indices"
    return ""


def _from_values(readable: dict[Kind, Proposal]) -> str:
    """Weights rise with age, maturity rises to 1, and counts are whole. Small yearly values may be CVs or indices."""
    table = (readable.get("ages") or next(iter(readable.values()))).outcome
    assert isinstance(table, Table)
    frame, values = table.frame, table.frame[SCHEMAS[table.kind].value]
    if "age" not in frame:
        return "" if values.between(0, 1).all() else "indices"
    by_age = values.groupby(frame["age"]).median().to_numpy()
    steps = np.diff(by_age)
    if len(steps) > 1 and (steps >= 0).all() and by_age[0] < 0.9 and by_age[-1] > 0.98 and values.max() <= 1:
        return "maturity"
    if len(steps) > 1 and (steps > 0).mean() >= 0.75 and by_age[-1] > 0.8 * by_age.max():
        return "weights"
    if len(steps) > 1 and by_age[-2:].min() < by_age.max() / 2:
        totals = values.groupby(frame["year"]).sum() if "year" in frame else values.sum()
        are_shares = np.allclose(totals, 1, rtol=0.02) or np.allclose(totals, 100, rtol=0.02)
        return "counts" if are_shares or (values % 1 == 0).all() or "year" not in frame else "catch rates"
    return ""
