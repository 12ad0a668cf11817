"""One-line explanations, shown where each term first appears."""

import re

from fishidx_core.display.markup import render

_TERMS = {
    "Probably": (
        r"\bprobably(?= (between |by |from |up |down |about )?[-−+]?\d| between)",
        "a 95% range: one made this way should hold the true value 19 times in 20.",
    ),
    "Mohn's ρ": (r"Mohn", "how far past answers lay from what is now known. 0.2 is 20% too high on average."),
    "Z": (r"\bZ\b", "the yearly death rate from all causes. At Z = 0.1 about 10 in 100 fish die; at Z = 0.7, half."),
    "Year class": (r"[Yy]ear[ _-]class", "all the fish born in one year, followed as they grow older."),
    "M": (r"\bM\b", "the part of the death rate that has natural causes."),
    "F": (r"\bF\b", "the part of the death rate that is due to fishing: Z less M."),
    "F-test": (r"\bF[- ]test", "it sets one scatter against another. Its F is their ratio, and near 1 they are alike."),
    "F40": (r"F40", "the fishing that leaves 40% of the spawners that there would be with none."),
    "Spawners": (r"[Ss]pawners", "the weight of all the fish that are old enough to breed."),
    "Lean year": (r"\b[Ll]ean year", "one in which the catch is over 5% below that of carrying on as now."),
    "Plus group": (r"[Pp]lus (group|class)", "an oldest age that also holds all older fish."),
    "Sampling alone": (r"[Ss]ampling alone", "the range if the luck of the catch were the only thing in doubt."),
    "Allowance": (r"[Aa]llowance", "extra width in a range, for errors that the data themselves can't show."),
    "Pooled": (r"[Pp]ooled", "several years' ages taken together, which evens out strong year classes."),
    "Catchability": (r"[Cc]atchability", "the share of the stock that a gear takes for the same effort."),
    "Random walk": (r"[Rr]andom.walk", "a model in which the stock moves from year to year by small, chance steps."),
    "Two-over-three": (r"[Tt]wo-over-three", "ICES's trend: the last two years' average over the three before."),
    "Plateau": (r"[Pp]lateau", "a model in which the gear catches all fish alike from some age on."),
    "Censored": (r"[Cc]ensored", "a zero is taken as a catch too small to see, and is not left out."),
    "Age-length key": (r"[Aa]ge-length key", "it gives ages to measured fish, from the aged fish of the same length."),
    "Selectivity": (r"[Ss]electivity", "how well the gear catches fish of each age."),
    "AICc": (r"AICc", "a score for how well a model fits, with a penalty for complexity. Lower is better."),
    "Δ AICc": (
        r"\bdelta\b",
        "how far behind the best model. Under 2 is too close to call; over 10 is out of the race.",
    ),
    "Akaike weight": (r"[Aa]kaike", "a model's share of the support, out of 1."),
    "K": (r"\bparameters\b", "how many numbers the model estimates."),
    "nll": (r"\bnll\b", "the misfit before any penalty (negative log-likelihood)."),
    "MSPE": (r"MSPE", "the typical squared miss when predicting a year the model hasn't seen. Lower is better."),
    "Bias": (r"Bias: |MPB", "predicted ÷ observed on average. 1 is unbiased; 1.2 is 20% too high."),
    "RMSE": (r"rmse", "the size of the misses when predicting, with large ones counting most. Lower is better."),
    "Skill": (r"\bskill\b", "how much of a simple rule's forecast error a model removes. 0% is no better."),
    "cpue": (r"cpue", "catch per unit of effort, such as fish per hour of trawling."),
    "CV": (r"(\b|_)(CV|cv)s?\b", "uncertainty as a share of the value. A CV of 0.2 is give or take 20%."),
    "Process error": (r"[Pp]rocess[ _](SD|error)", "how far an index strays from the stock beyond its stated CV."),
    "R-hat": (r"r_hat", "a check that the random sampling has settled. It should be very near 1."),
    "Posterior": (r"[Pp]osterior", "the range of values that the data and the priors leave plausible."),
    "Residual": (r"[Rr]esidual", "how far an observation lies from the model."),
    "Recruitment": (r"[Rr]ecruitment", "how many young fish a year class brings into the stock."),
}
_ONLY_IN = {"F": r"(?s)\A(?!.*F[- ]test)", "Δ AICc": r"AIC|[Aa]kaike", "K": r"AIC|nll"}
"""What the whole text must be like for a term to have its sense here."""
_OTHER_SENSES = re.compile(
    r"""
    \b([A-Z]{2,}\w*|(?i:survey|fleet|index|area|sex))\ [FMZ]\b(?!\ =)  # Letters in the names of users' surveys.
    | \w-[FMZ]\b | \b[FMZ]-(?!test)\w
    | \b[A-Z]\w+\ Plateau  # A fishing ground.
    | (no|makes?)\ allowance
    | ([Aa]ges\ are|were)\ pooled  # Into groups, and not over years.
    """,
    re.VERBOSE,
)


def _places(text: str) -> dict[str, tuple[int, int]]:
    """Where each term first stands in the sense that is explained here."""
    plain = _OTHER_SENSES.sub(lambda match: " " * len(match[0]), text)
    return {
        term: match.span()
        for term, (form, _) in _TERMS.items()
        if re.search(_ONLY_IN.get(term, ""), text) and (match := re.search(rf"\w*(?:{form})\w*", plain))
    }


def annotated(text: str) -> str:
    """The text as HTML, with each term explained on hover, tap or focus where it first stands."""
    parts, done = [], 0
    for (start, end), words in sorted((place, _TERMS[term][1]) for term, place in _places(text).items()):
        if start >= done:
            parts += [(text[done:start], ""), (text[start:end], words)]
            done = end
    return render("display/markup.html", "annotated", [*parts, (text[done:], "")])


def explanations(text: str, already: set[str]) -> dict[str, str]:
    """For the terms in the text that are not in `already`, which gains them."""
    found = {term: _TERMS[term][1] for term in _places(text) if term not in already}
    already.update(found)
    return found
