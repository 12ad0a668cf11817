"""What a column's header says about it."""

import re
import unicodedata

from fishidx_core.data.table import Kind


def _phrases(text: str) -> set[str]:
    return {phrase.replace("_", " ") for phrase in text.split()}


_ROLES = {
    "year": _phrases("year years yr season date survey_year fishing_year sample_year jahr ar aar jaar annee ano"),
    "age": _phrases("age ages age_group age_class age_years age_yr age_yrs alter alder aldur leeftijd edad idade"),
    "name": _phrases("fleet survey index series source gear cname qname flotte flota fuente"),
    "cv": _phrases("cv cvs coefficient_variation"),
    "se": _phrases("se sd stderr std_err std_error standard_error"),
    "log_se": _phrases("log_se se_log logse selog log_sd sd_log logsd sdlog"),
    "timing": _phrases("timing time_year fraction_year"),
    "plus": _phrases("plus plus_group plusgroup"),
}
_ANY_VALUE = _phrases("value values data obs observed estimate")
_COUNTS = _phrases("count counts n number numbers num freq frequency n_aged number_aged anzahl antall nombre")
_SHARES = _phrases("proportion proportions prop percent percentage pct share")
_RATES = _phrases("cpue lpue catch_rate rate abundance abundance_index index cpue_index")
_VALUES: dict[Kind, set[str]] = {
    "indices": _ANY_VALUE | _RATES | _phrases("biomass biomass_index"),
    "cvs": _ANY_VALUE | _ROLES["cv"] | _ROLES["se"] | _ROLES["log_se"],
    "ages": _ANY_VALUE | _COUNTS | _SHARES | _RATES,
    "weights": _ANY_VALUE | _phrases("weight weights wt w mass catch_weight survey_weight stock_weight cw sw"),
    "cpue": _ANY_VALUE | _RATES | _phrases("number numbers"),
}
_TOTALS = _phrases("total totals grand_total sum all all_ages all_years mean average avg summe gesamt totalt")
_ABOUT_ONE_FISH = _phrases(
    "length len fork_length total_length tl fl weight wt sex maturity id no specimen otolith sample haul "
    "station trip month day quarter depth latitude longitude lat lon reader area"
)
_NOT_AN_INDEX = _phrases("effort catch landings hauls lower upper lci uci n")
_UNITS = {"g": "g", "gram": "g", "grams": "g", "kg": "kg", "kilograms": "kg"}
_FILLER = {"of", "fish", "name", "at", "in", "cm", "mm", *_UNITS}
_UNCERTAINTY = re.compile(r"(?:^|[\s_.(])(log[\s_.]?se|se[\s_.]?log|cv|se|sd)(?:$|[\s_.)])", re.IGNORECASE)


def _words(header: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", header).lower()
    return re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter)))


def _phrase(header: str) -> str:
    words = [word for word in _words(re.sub(r"[(\[][^(\[]*[)\]]", " ", header[:200])) if word not in _FILLER]
    return " ".join(words[1:] if len(words) > 1 and words[0] in {"mean", "avg", "average"} else words)


def role_of(header: str) -> str | None:
    phrase = _phrase(header)
    return next((role for role, phrases in _ROLES.items() if phrase in phrases), None)


def names_value(header: str, kind: Kind) -> bool:
    return _phrase(header) in _VALUES[kind]


def names_rate(header: str) -> bool:
    return _phrase(header) in _SHARES | _RATES or "%" in header


def names_total(cell: str) -> bool:
    return _phrase(cell) in _TOTALS


def describes_one_fish(header: str) -> bool:
    return _phrase(header) in _ABOUT_ONE_FISH


def is_not_an_index(header: str) -> bool:
    return _phrase(header) in _NOT_AN_INDEX


def is_known(header: str) -> bool:
    return bool(role_of(header)) or any(names_value(header, kind) for kind in _VALUES)


def weight_unit(header: str) -> str:
    return next((_UNITS[word] for word in _words(header) if word in _UNITS), "")


def uncertainty_of(header: str) -> tuple[str, str] | None:
    """For a header such as "Spring survey CV": the index that it names, and its role."""
    match = _UNCERTAINTY.search(header)
    role = role_of(match[1]) if match else None
    if not match or not role:
        return None
    return (header[: match.start()] + header[match.end() :]).strip(" _.()%"), role
