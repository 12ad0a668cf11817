"""What people and their programs call a stock's files."""

import re
from dataclasses import dataclass

from fishidx_core.data.columns.headers import words_of
from fishidx_core.data.stock import Role


@dataclass(frozen=True)
class Convention:
    roles: tuple[Role, ...]
    """Those that such a file may have, the usual one first."""
    names: str = ""
    """Of the file or its column: in SAM, in Lowestoft sets and FLCore, and in ICES TAF."""
    words: str = ""
    """A pattern for the words of a name, title or header. Its parts, between &, may come in any order."""
    codes: tuple[int, ...] = ()
    """Lowestoft type codes. Those from 21 are FLCore's."""
    unused: str = ""
    """What it holds, if no page uses that. `roles` then says only what it could be taken for."""

    def is_said_in(self, text: str) -> bool:
        words = " ".join(word.rstrip("0123456789") or word for word in words_of(text))
        return bool(self.words) and all(re.search(rf"\b(?:{part})\b", words) for part in self.words.split("&"))


_WEIGHT = r"weights?|wts?|wgt|waa|wtatage|mass"
_SURVEY = r"surveys?|surv|tuning|acoustic|\w*bts|ibts\w*|bits|\w*gfs|sm[bh]|heras|nefsc"
RATE = r"[clnw]pue|ind(?:ex|ices)|idx|catch rates?|per (?:hour|haul|tow|unit)"
_CATCH = r"catch(?:es)?|caught|commercial|fishery"
_WHOLE = r"total catch|land\w* (?:and |plus )?disc\w*|(?:in|ex)cl\w* disc\w*|(?:with|without|no) disc\w*"
_PART = r"landings?|landed|discard\w*|bycatch"
_BEFORE = r"(?:before|bef|prior to|pre) spaw\w*|spwn"
_WEIGHTS: tuple[Role, ...] = ("catch_weights", "stock_weights", "survey_weights")
CVS = Convention(("cvs",), "", r"cvs?|ses?|sd(?! \d\d)|errors")
LENGTHS = Convention((), "", r"lengths?|lfd|lfq|alk", unused="lengths, but no sample of them that can be read")
CONVENTIONS = (
    Convention(
        (), "res", r"resid\w*|^res|fit|fitted|pred|predicted|retro|mohn|forecast", unused="a model's fit or forecast"
    ),
    Convention((), "tag tags recap", r"tagging|recaptures?", unused="tags"),
    Convention(("f_before_spawning",), "pf fprop propf", rf"{_BEFORE}&f|fishing|harvest", (7,)),
    Convention(("m_before_spawning",), "pm mprop propm", rf"{_BEFORE}&m|natural", (8,)),
    Convention((), "lf landfrac", rf"frac\w*|ratio&{_PART}", unused="the share of the catch that is landed"),
    Convention(("survey_weights",), "wsurvey", rf"{_WEIGHT}&{_SURVEY}"),
    Convention(("stock_weights",), "", rf"(?:stock|population) (?:mean )?(?:{_WEIGHT})"),
    Convention(("catch_weights",), "", rf"{_WEIGHT}&{_WHOLE}"),
    Convention(
        ("catch_weights",),
        "lw dw weland wela wedi wedisc wlandings wdiscards lwt dwt",
        rf"{_WEIGHT}&{_PART}",
        (23,),
        "weights in the landings or discards alone",
    ),
    Convention(("catch_weights",), "cw weca wcatch cwt", rf"{_WEIGHT}&{_CATCH}", (3, 26)),
    Convention(("stock_weights",), "sw west wstock swt", rf"(?:{_WEIGHT}) .*(?:stock|population|spawning)", (4,)),
    Convention(_WEIGHTS, "", _WEIGHT),
    Convention(("maturity",), "mo mat matprop propmat maturity", r"matur\w+|ogives?", (6,)),
    Convention(("natural_mortality",), "nm m natmor natmort", r"nat\w* mort\w*", (5,)),
    Convention((), "f fatage faa harvest", r"fishing mortality|f at age|sel|selectivity", (27,), "F or selectivity"),
    CVS,
    LENGTHS,
    Convention(("age_samples",), "", r"samples?|aged|otoliths?|comps?|compositions?|(?<!at )ages$"),
    Convention(("surveys", "indices", "age_samples"), "survey fleet tun tu", rf"{_SURVEY}|{RATE}"),
    Convention((), "effort", r"effort|days at sea", unused="fishing effort"),
    Convention((), "caton laton diton la ca", r"tonnes|tons|sop|tac|yield", (1, 21, 24), "catches by weight"),
    Convention(("catch", "age_samples"), "", _WHOLE),
    Convention(("catch",), "ln dn lanum dinum latage datage", _PART, (22,), "landings or discards alone"),
    Convention(("catch", "age_samples"), "cn canum catage caa", _CATCH, (2, 25)),
    Convention(("indices",), "", rf"{_CATCH}|{_PART}", unused="catches by weight"),
    Convention(("numbers",), "n natage naa", r"(?:stock|population) (?:n|numbers?|size)|numbers$|n at age", (28,)),
    Convention(("assessment",), "summary", r"assessment|results"),
)
"""The first that suits a file counts, so the particular come before the general."""

NO_TABLES = {
    "a PDF": "pdf",
    "a document": "doc docx odt rtf ppt pptx md rmd qmd tex bib htm html",
    "a picture": "png jpg jpeg gif svg tif tiff bmp eps ps emf wmf",
    "a script or program": "r py ipynb sh bat cpp c h tpl exe dll so o rproj",
    "in R's own format": "rdata rda rds rdat",
    "a model's settings or workings": "cfg ctl par pin std cor cov rep bar eva hes dep bin log rout sso json yml yaml",
    "an archive that is damaged, locked, inside another or not a zip": "zip gz tgz tar 7z rar",
}
"""By the ends of their names."""
TABLE_ENDINGS = ("csv", "tsv", "txt", "dat", "prn", "tab", "xlsx", "xlsm", "xls", "ods")
STAGES = r"boot(strap)?|begin|initial|data|dat|raw|(in|out)puts?|report|model|run|res|results?|files|stock|archive"
"""Folders that are named for a stage of the work, and not for the stock."""
SPECIES = (
    "anchovy anglerfish bass bream capelin cod flounder haddock hake halibut herring mackerel megrim menhaden plaice "
    "pollack pollock pout redfish rockfish saithe salmon sandeel sardine snapper sole sprat swordfish trout tuna "
    "turbot whiting yellowtail"
)
_ABOUT_THE_TABLE = rf"{_WEIGHT}|{_CATCH}|{RATE}|{_PART}|surveys?|tuning|stock|mean|total|natural|prop\w*|matur\w+|ages?"
_ABOUT_THE_TABLE += r"|se|cvs?|life|data|lengths?"


def said_in(text: str) -> list[Convention]:
    """Usual words come first, since catage_fit is no catch and survey_west no weights. Then names, the last first."""
    names = [word.rstrip("0123456789") for word in reversed(words_of(text))]
    names.sort(key=lambda name: len(name) == 1)  # In cn_F, F is a fleet.
    named = [one for name in names for one in CONVENTIONS if name in one.names.split()]
    return [one for one in CONVENTIONS if one.is_said_in(text)] + named


def is_name(word: str) -> bool:
    return any(word.lower() in one.names.split() for one in CONVENTIONS)


def no_table(name: str) -> str:
    """What the file is, if its name shows that it holds no table."""
    ending = name.rpartition(".")[2].lower() if "." in name else ""
    return next((what for what, endings in NO_TABLES.items() if ending in endings.split()), "")


def species_in(text: str) -> set[str]:
    return {name for word in words_of(text) for name in SPECIES.split() if word.endswith(name)}


def stock_named_in(text: str) -> str:
    """What a title or a file's name says before it turns to the table."""
    start = re.split(r"[;:,(]", text.replace("_", " "))[0].split()
    about = (at for at, word in enumerate(start) if is_name(word) or re.fullmatch(_ABOUT_THE_TABLE, word.lower()))
    return " ".join(start[: next(about, None)]).strip(" -–")
