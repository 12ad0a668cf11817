"""What a column's header says about it."""

import re
import unicodedata
from functools import lru_cache

from fishidx_core.data.cells import as_age
from fishidx_core.data.table import Kind


@lru_cache(4096)
def words_of(header: str) -> tuple[str, ...]:
    """Lower case and without accents, split at punctuation and inside camelCase."""
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])).lower()
    return tuple(re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter))))


def _phrases(text: str) -> frozenset[str]:
    return frozenset("".join(words_of(phrase)) for phrase in text.split())


_ROLES = {
    "year": _phrases(
        "year years yr season date survey_year fishing_year sample_year jahr ar aar jaar annee ano anno год 年 年度 "
        "年份 연도 년도"
    ),
    "year_class": _phrases("year_class yc cohort birth_year brood_year jahrgang arsklasse argangur"),
    "age": _phrases(
        "age ages age_group age_class age_years age_yr age_yrs age_rings alter alder aldur leeftijd edad idade "
        "возраст 年齢 年龄 年齡 연령 나이"
    ),
    "name": _phrases("fleet survey index series source gear cname qname flotte flota fuente flt flt_svy"),
    "cv": _phrases("cv cvs coefficient_variation"),
    "se": _phrases("se sd stderr std_error standard_error"),
    "log_se": _phrases("log_se se_log log_sd sd_log"),
    "timing": _phrases("timing time_year fraction_year"),
    "plus": _phrases("plus plus_group plus_gr"),
}
AGES = _ROLES["age"]
_ANY_VALUE = _phrases("value values data obs observed estimate")
COUNTS = _phrases(
    "count counts n number numbers num freq frequency n_aged number_aged anzahl antall nombre no_of_fish no_at_alk "
    "ca_no_at_lngt количество 尾数 個体数 개체수"
)
_SHARES = _phrases("proportion proportions prop percent percentage pct share")
RATES = _phrases("cpue lpue catch_rate rate abundance abundance_index index cpue_index")
WEIGHTS = _phrases("weight weights wt w mass catch_weight survey_weight stock_weight cw sw вес масса 体重 체중")
MATURITIES = _phrases(
    "maturity mature mat mo ogive maturity_ogive matprop prop_mat prop_mature proportion_mature p_mat p_mature "
    "percent_mature pct_mature fraction_mature share_mature maturity_age reife modning maturite madurez"
)
NATURAL_MORTALITIES = _phrases("m nm m_age natmor nat_m nat_mort nat_mortality natural_mortality natural_mortality_m")
_VALUES: dict[Kind, frozenset[str]] = {
    "indices": _ANY_VALUE | RATES | _phrases("biomass biomass_index"),
    "cvs": _ANY_VALUE | _ROLES["cv"] | _ROLES["se"] | _ROLES["log_se"],
    "ages": _ANY_VALUE | COUNTS | _SHARES | RATES,
    "weights": _ANY_VALUE | WEIGHTS,
    "cpue": _ANY_VALUE | RATES | _phrases("number numbers"),
    "maturity": _ANY_VALUE | MATURITIES,
    "natural_mortality": _ANY_VALUE | NATURAL_MORTALITIES,
    "assessment": _ANY_VALUE,
    "lengths": frozenset(),
}
_ABUNDANCE = _phrases("cpue lpue npue wpue index idx abundance abund biomass density est estimate ssb rpw rpn obs")
_VALUE_WORDS: dict[Kind, frozenset[str]] = {
    "indices": _ABUNDANCE,
    "cvs": frozenset(),
    "ages": _phrases("catch caught canum caa count counts n num number numbers no freq frequency prop proportion")
    | _phrases("male males female females cpue abundance"),
    "weights": _phrases("weight weights wt wgt wght mass waa weca west gewicht vekt poids peso"),
    "cpue": _ABUNDANCE,
    "maturity": _phrases("maturity mature mat ogive prop proportion"),
    "natural_mortality": _phrases("natural natmor m"),
}
TOTALS = _phrases("total totals grand_total sum all all_ages all_years mean average avg summe gesamt totalt")
GROUPS = _phrases(
    "species spp sp spec common species_code spec_code aphia_id valid_aphia taxon stock population pop lake river "
    "stream creek reservoir pond water water_body basin bay loc location locality site region area areas subarea "
    "index_area zone division subdivision stratum strata category sector fishery country state"
)
"""Columns whose values mark separate samples or series."""
SPECIES = _phrases("species spp sp spec common species_code spec_code aphia_id valid_aphia taxon")
PARTS = _phrases(
    "sex gender haul haul_no tow set net station st_no trip sample month seas season quarter qtr day week date time "
    "vessel ship boat part partition"
)
"""Columns whose values mark parts of one sample, so that its counts can be added up over them."""
HAULS = _phrases(
    "haul haul_no haul_nr haul_id haul_num haul_number tow tow_no tow_id tow_num tow_number set set_no set_id "
    "set_number st_no"
)
STATIONS = _phrases("station station_no station_id station_number stn rectangle rect stat_rec ices_rectangle square")
QUARTERS = _phrases("quarter qtr quartal kvartal trimestre")
MONTHS = _phrases("month monat mois")
PARTS_OF_YEARS = QUARTERS | MONTHS | _phrases("q season seas period week")
SEXES = _phrases("sex gender")
LENGTHS = _phrases(
    "length len lngt lngt_class length_class l_cat fork_length total_length standard_length tl fl sl size lengde "
    "size_class size_group size_bin len_class length_group length_bin l_class lengths sizes tallas taille "
    "lengd laenge lange longueur talla longitud comprimento длина 体長 体长 체장"
)
IDENTIFIERS = _phrases("id no nr specimen otolith tag ind individual serial record")
OF_ONE_FISH = _phrases(
    "maturity mat mature stage gonad girth reader ager structure method clip fin_clip origin comment comments note "
    "notes remarks quality readability depth latitude longitude lat lon long edge radius"
)
NOT_AN_INDEX = _phrases(
    "effort catch catches landings discards yield tac hauls tows stations n n_obs month seas quarter qtr day week "
    "obs_c unit units id depth lat lon latitude longitude temp temperature sst fbar"
)
SAMPLING_WORDS = _phrases(
    "effort hauls tows stations samples trips sets hooks catch catches landings discards prop fbar"
)
RESAMPLING_WORDS = _phrases("bootstrap bootstrapped boot jackknife")
AVERAGES = _phrases("mean median avg average")
WORKING_WORDS = _phrases(
    "scale scaling scalar factor multiplier conversion correction calibration weighting bias smooth smoothed fitted "
    "predicted pred residual residuals resid stdevfac moving running rolling"
)
"""Of columns that go into working an index out, or are worked out from it."""
ASSESSMENT_OUTPUTS = _phrases("recruitment recruits vpa xsa")
LIMIT_WORDS = _phrases(
    "low lower lwr lo min high upper upr up hi max lci uci lcl ucl lcb ucb lb ub ci cl conf limit bound quantile"
)
EFFECTIVE_SIZES = _phrases("eff_n n_eff effective_n effective_size effective_sample_size ess input_n n_samp")
SAMPLE_SIZES = _phrases("sample_size samp_size n num number n_aged num_aged number_aged aged n_otoliths")
MEASURED = _phrases("measured n_measured number_measured length_frequency len_freq lf")
_UNITS = {"g": "g", "gram": "g", "grams": "g", "kg": "kg", "kilograms": "kg"}
_FILLER = {"of", "fish", "name", "at", "in", "cm", "mm", *_UNITS}
_UNCERTAINTY = re.compile(
    r"(?<![^\W_])(?:(?P<cv>cvs?(?=\d)|(?:cvs?|c\.v|rse|^re$|coef\w*[ _.]+(?:of[ _.])?var\w*)(?![^\W_]))"
    r"|(?P<se>(?:log|ln)?(?:s\.?e|s\.?d|sem|sigma|(?:std|st|standard)[ _.]*(?:err|error|dev|deviation)|std|err|error"
    r"|uncertainty)(?:log|ln)?(?![^\W_]))|(?P<variance>var(?:iance)?(?![^\W_])))",
    re.IGNORECASE,
)
_SUBDIVISION = re.compile(r"^(?!.*(?:cv|se)\b).*(?<![^\W_])SD[ _.]?(?:2[1-9]|3[0-2])\b(?!.*sd)", re.IGNORECASE)
"""Of the Baltic, and no standard deviation."""
_TITLE_UNITS: dict[Kind, dict[str, str]] = {
    "weights": {"kg": r"\bkgs?\b|\bkilo(?:gram\w*|s)?\b", "g": r"\bgram(?:me)?s?\b|[(\[]gr?[)\]]|\bin g\b"},
    "ages": {"thousands": r"thousand|['’(]000|\b1000['’]?s\b|[x×*] ?1000\b|10\^3", "millions": r"million|10\^6"},
}
_LOG = re.compile(r"(?<![^\W_])(?:log|ln)(?![^\W_])", re.IGNORECASE)
_PREFIXED_AGE = re.compile(r"(.*age|f|m|u|fem|female|male|n|p|w|wt|c|num|prop|mat)[ _.]?(\d{1,3}(?:\+|plus)?)", re.I)
_OLDER = re.compile(r"(?:≥|>=) ?(\d{1,3})|(\d{1,3}) ?(?:&|and|or) ?(?:over|older|up|above)", re.IGNORECASE)


@lru_cache(4096)
def _spellings(header: str) -> frozenset[str]:
    words = words_of(re.sub(r"[(\[][^(\[]*[)\]]", " ", header[:200]))
    kept = [word for word in words if word not in _FILLER]
    return frozenset(
        {"".join(words), "".join(kept[1:] if kept[1:] and kept[0] in {"mean", "avg", "average"} else kept)}
    )


def is_one_of(header: str, phrases: frozenset[str]) -> bool:
    """Whether the whole header, less its units, is one of the phrases."""
    return not phrases.isdisjoint(_spellings(header))


def mentions(header: str, words: frozenset[str] | set[str]) -> bool:
    return any(word.rstrip("0123456789") in words for word in words_of(header))


def role_of(header: str) -> str | None:
    return next((role for role, phrases in _ROLES.items() if is_one_of(header, phrases)), None)


def names_value(header: str, kind: Kind) -> bool:
    return is_one_of(header, _VALUES[kind])


def suggests_value(header: str, kind: Kind) -> bool:
    """Weaker than `names_value`: one of its words does, as in Estimate_metric_tons."""
    return mentions(header, _VALUE_WORDS[kind])


def names_rate(header: str) -> bool:
    return is_one_of(header, _SHARES | RATES) or "%" in header or mentions(header, {"cpue", "prop", "proportion"})


def names_total(cell: str) -> bool:
    return is_one_of(cell, TOTALS)


def names_length(header: str) -> bool:
    return (
        is_one_of(header, LENGTHS)
        or bool(re.fullmatch(r"\d* ?[cm]m|l ?\d{2,3}", " ".join(words_of(header))))
        or (mentions(header, {"length", "len", "tl", "fl"}) and not mentions(header, {"code", "type", "unit", "units"}))
    )


def periods_in_a_year(header: str) -> int:
    """0 unless the column counts quarters or months."""
    return 4 if is_one_of(header, QUARTERS) else 12 if is_one_of(header, MONTHS) else 0


def names_limit(header: str) -> bool:
    """Such as lwr, ssb_high, Q97.5 or 2.5%."""
    quantile = r"(?:^|[\W_])(?:[qplux]|ci)?[._]?0?[._]?(?:2[._]?5|97[._]?5|05|95|90)(?:%|th|\.)?$"
    return mentions(header, LIMIT_WORDS) or bool(re.search(quantile, header[:200], re.IGNORECASE))


def is_known(header: str) -> bool:
    """Less the headers of maturity and M, which are as often a fish's stage, or males."""
    kinds: tuple[Kind, ...] = ("indices", "cvs", "ages", "weights", "cpue")
    return bool(role_of(header)) or any(names_value(header, kind) for kind in kinds)


def weight_unit(header: str) -> str:
    return next((_UNITS[word] for word in words_of(header) if word in _UNITS), "")


def unit_in_title(title: str, kind: Kind) -> str:
    """Empty if it names none, or two. A bare g may be a sea area."""
    units = [unit for unit, said in _TITLE_UNITS.get(kind, {}).items() if re.search(said, title, re.IGNORECASE)]
    return units[0] if len(units) == 1 else ""


def uncertainty_of(header: str) -> tuple[str, str] | None:
    """For a header such as "Spring survey CV": the index that it names, and its role."""
    match = _UNCERTAINTY.search(re.sub(r"(?<=[a-z])(?=[A-Z])", "\0", header[:200]))
    if not match or not match.lastgroup or _SUBDIVISION.search(header):
        return None
    rest = match.string[: match.start()] + match.string[match.end() :]
    on_logs = bool(_LOG.search(rest) or re.search("log|ln", match[0], re.IGNORECASE))
    if on_logs and match.lastgroup == "variance":
        return None
    owner = _LOG.sub("", rest).replace("\0", "").strip(" _.()%-")
    return owner, "log_se" if on_logs and match.lastgroup == "se" else match.lastgroup


def owner_said(header: str) -> str:
    return (uncertainty_of(header) or ("", ""))[0]


def age_in(header: str, kind: Kind) -> tuple[int, bool, str] | None:
    """For a column of one age: the age, whether it is a plus group, and any prefix, such as the f of f12."""
    if age := as_age(header):
        return *age, ""
    if older := _OLDER.fullmatch(header):
        return int(older[1] or older[2]), True, ""
    match = _PREFIXED_AGE.fullmatch(header[:200])
    # Indices are often numbered too, so only the word makes one of them an age.
    if match and (age := as_age(match[2])) and (kind not in ("indices", "cvs") or mentions(match[1], {"age"})):
        return *age, match[1].lower()
    return None
