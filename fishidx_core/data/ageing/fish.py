"""From single fish, or numbers at length and age, to counts, mean weights and effective sample sizes at age."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.ageing.key import AgeLengthKey, suggested_width
from fishidx_core.data.cells import MISSING_CODES
from fishidx_core.data.options import Doubt, ReadOptions
from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require

KEY_NOTE = "Ages came through an age-length key"
"""Starts each note about the key, so that a new key can replace them."""
FEWEST_UNAGED, LEAST_UNAGED_SHARE = 10, 0.2
"""Below either, the fish with no age are taken for unreadable otoliths, and not for a subsample's remainder."""
MOST_MOVED = 0.05
MOST_MEASURED = 200_000
"""In one sample. Any more have been raised to a catch."""
MOST_FISH = 1e15
MOST_CLASSES = 1000


@dataclass(frozen=True)
class FishTally:
    records: pd.DataFrame
    measured: str = ""
    length_class: float = 0.0


def are_subsampled(unaged: float, measured: float) -> bool:
    return bool(unaged >= max(FEWEST_UNAGED, LEAST_UNAGED_SHARE * measured))


def samples_in(records: pd.DataFrame) -> list[str]:
    return [label for label in ("name", "year") if label in records]


def by_sample(records: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    labels = samples_in(records)
    for values, rows in records.groupby(labels, dropna=False) if labels else [((), records)]:
        yield " ".join(value if isinstance(value, str) else f"{value:.0f}" for value in values) or "the sample", rows


def key_of(rows: pd.DataFrame, width: float) -> AgeLengthKey:
    return AgeLengthKey(
        rows["length"].to_numpy(float), rows["age"].to_numpy(float), rows["fish"].to_numpy(float), width
    )


def tally(
    records: pd.DataFrame, kind: Kind, single: bool, options: ReadOptions, notes: list[str], doubts: list[Doubt]
) -> FishTally:
    """`single` says that each record is one fish. Those from a file of lengths alone are marked `unaged_file`."""
    if single:
        notes.append(f"Each row was read as one fish: {len(records)} in all.")
    records = records.assign(fish=1.0 if kind == "weights" else records["value"])
    if single and "year" in records and 0 < (undated := int(records["year"].isna().sum())) < len(records):
        notes.append(f"Left out {undated} fish with no year.")
        records = records[records["year"].notna()]
    if kind == "weights":
        records = records.assign(value=records["value"].where(records["value"] > 0))
    width = _width(records, options)
    if not width:
        return FishTally(_aged_alone(records, kind, single, notes))
    counts, weights = records["fish"], records["value"]
    wrong = (counts > MOST_FISH) | (weights > limits.LARGEST_VALUE)
    for record in records[wrong][:1].itertuples():
        raise InputError(f"Row {record.row}, {record.column}: {record.value:g} is not a possible count or weight.")
    records = _as_measured(records[records["fish"] > 0], options, doubts)
    if kind == "weights":
        return FishTally(through_key(records, width, notes, "weights"))
    labels = [*samples_in(records), "length", "age", "plus"]
    places = {"fish": "sum"} | dict.fromkeys(("file", "row", "column"), "first")
    records = records.assign(plus=records["plus"].eq(True)).groupby(labels, dropna=False, as_index=False).agg(places)
    measured = records[[*labels, "fish"]].to_csv(index=False, lineterminator="\n")
    return FishTally(through_key(records, width, notes), measured, width)


def _width(records: pd.DataFrame, options: ReadOptions) -> float:
    """0 when no key is called for."""
    asked = options.length_class
    require(asked is None or 0 <= asked < np.inf, "The length class must be a positive width, or 0 for no key.")
    if "length" not in records or records["length"].isna().all():
        require(not asked, "An age-length key needs a column of lengths, and none was found.")
        return 0.0
    measured = records[records["length"].notna() & (records["fish"] > 0)]
    subsampled = are_subsampled(measured["fish"][measured["age"].isna()].sum(), measured["fish"].sum())
    if asked is None and (subsampled or "unaged_file" in records) and len(measured):
        return suggested_width(measured["length"].to_numpy())
    return asked or 0.0


def _aged_alone(records: pd.DataFrame, kind: Kind, single: bool, notes: list[str]) -> pd.DataFrame:
    unaged = records["age"].isna() & (records["fish"] >= 0)
    if unaged.any():
        left_out, everyone = records["fish"][unaged].sum(), records["fish"].clip(lower=0).sum()
        many = are_subsampled(left_out, everyone)
        risk = " If the aged fish were picked by length, they don't stand for the rest." * many
        notes.append(f"{CHECK * many}Left out {left_out:.0f} fish with no age.{risk}")
        records = records[~unaged]
    elif not single and records.duplicated([*samples_in(records), "age"]).any():
        notes.append(f"{CHECK}Fish were added up over their lengths. If these are only the aged ones, add the lengths.")
    require(len(records), "No fish has an age.")
    groups = [records[label] for label in [*samples_in(records), "age", "plus"]]
    if kind == "weights":
        if unweighed := int(records["value"].isna().sum()):
            notes.append(f"Left out {unweighed} fish with no weight.")
        notes.append("Each weight is the mean of the fish of that year and age.")
    elif not single:
        records = records.assign(value=records["value"].mask(records["value"].isin(MISSING_CODES)))
    values = records["value"].groupby(groups, dropna=False)
    combined = values.transform("mean") if kind == "weights" else values.transform("sum", min_count=1)
    first = values.cumcount() == 0
    return records.assign(value=combined)[first & combined.notna()]


def _as_measured(records: pd.DataFrame, options: ReadOptions, doubts: list[Doubt]) -> pd.DataFrame:
    """Rows whose fish add up, at each length, to the number measured. Negative rows take back fish counted twice."""
    aged, labels = records["age"].notna(), samples_in(records)
    sample = records.groupby(labels, dropna=False).ngroup() if labels else pd.Series(0, records.index)
    require(
        (records["fish"][aged] % 1 == 0).all(), "An age-length key needs the numbers of fish aged, not their shares."
    )
    twice = records[aged & sample.isin(sample[~aged])].assign(age=np.nan, plus=False, value=np.nan)
    twice = twice.assign(fish=-twice["fish"])
    totals = records["fish"][~aged].groupby(sample).transform("sum")
    raised = (records["fish"][~aged] % 1 != 0).any() or (totals > MOST_MEASURED).any()
    if options.measured is not None or raised:
        guess = options.measured or max(2, int(records["fish"][aged].groupby(sample).sum().mean() if aged.any() else 0))
        require(options.measured is None or options.measured > 1, "The number of fish measured must be at least 2.")
        if options.measured is None:
            message = "The numbers at length seem raised to a catch. How many fish were measured in each sample?"
            doubts.append(Doubt("measured", f"{message} The guess is the number aged.", {"measured": guess}))
        scaled = records["fish"].where(aged, records["fish"] * guess / totals)
        return pd.concat([records.assign(fish=scaled), twice], ignore_index=True)
    if "unaged_file" not in records:
        return records
    included = options.lengths_include_aged
    if included is None:
        lengths = pd.concat([records[~aged], twice])
        included = bool((lengths.groupby([*labels, "length"])["fish"].sum() >= 0).all())
        choices = {"yes": "Yes: they count every fish measured", "no": "No: they are the fish that were not aged"}
        message = "Do the lengths in the second file include the fish that were aged?"
        doubts.append(Doubt("lengths_include_aged", message, {"lengths_include_aged": included}, choices))
    return pd.concat([records, twice], ignore_index=True) if included else records


def through_key(records: pd.DataFrame, width: float, notes: list[str], kind: Kind = "ages") -> pd.DataFrame:
    """One key for each year and source, since another's would bring its own year classes with it."""
    reach = records["length"].max() - records["length"].min()
    require(reach / width <= MOST_CLASSES, f"Classes {width:g} wide would be over {MOST_CLASSES}. Widen them.")
    samples = list(by_sample(records))
    require(len(samples) <= limits.KEYS, f"The file needs more than {limits.KEYS:,} age-length keys, the limit.")
    parts, keys, without, unmeasured = [], {}, [], 0.0
    for label, rows in samples:
        usable = rows["age"].notna() & (rows["value"].notna() if kind == "weights" else True)
        measured = rows[rows["length"].notna()]
        if not usable.any():
            without.append(label)
        elif not (usable & rows["length"].notna()).any() or measured["age"].notna().all():
            parts.append(_aged_alone(rows[usable].assign(value=rows.get("value", rows["fish"])), kind, True, []))
        else:
            unmeasured += rows["fish"][rows["length"].isna()].clip(lower=0).sum()
            keys[label] = key_of(measured, width)
            parts.append(_from_key(keys[label], measured, kind))
    require(parts, "No fish has an age, so there is no age-length key.")
    notes += _key_notes(keys, width, unmeasured, without)
    return pd.concat(parts, ignore_index=True).drop(columns=["length", "fish"], errors="ignore")


def _from_key(key: AgeLengthKey, rows: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    if kind == "weights":
        table = key.means(rows["value"].to_numpy(float))[["age", "mean"]].rename(columns={"mean": "value"})
    else:
        table = key.effective_sizes().assign(value=key.shares()["share"] * key.measured)
    places = {label: rows[label].iloc[0] for label in (*samples_in(rows), "file", "row", "column") if label in rows}
    return table.assign(plus=table["age"].isin(rows["age"][rows["plus"].eq(True)]), **places)


def _key_notes(keys: dict[str, AgeLengthKey], width: float, unmeasured: float, without: list[str]) -> list[str]:
    measured, aged = sum(key.measured for key in keys.values()), sum(key.counts.sum() for key in keys.values())
    notes = [
        f"{KEY_NOTE}{' for each sample' * (len(keys) > 1)}, with classes {width:g} wide: "
        + (f"{aged:.0f} aged fish stand for {measured:.0f} measured." if keys else "every fish was aged.")
    ]
    if moved := sum(key.moved for key in keys.values()):
        notes.append(f"{KEY_NOTE} in which {moved:.0f} fish ({moved / measured:.1%}) joined the nearest aged class.")
    shares = {label: key.moved / key.measured for label, key in keys.items()}
    if worst := [f"{share:.0%} in {label}" for label, share in shares.items() if share > MOST_MOVED]:
        notes.append(
            f"{CHECK}{KEY_NOTE} that has no aged fish at some lengths: {listed(worst, 4)} took the ages of the "
            "nearest class. That makes the shortest fish too old; wider classes may help."
        )
    if unmeasured:
        notes.append(f"{KEY_NOTE}, which left out {unmeasured:.0f} fish with no length.")
    if without:
        notes.append(f"{CHECK}{KEY_NOTE}, which left out {listed(without)}: no fish was aged, and no key is borrowed.")
    return notes


def with_given_sizes(records: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Turns the `size` that a file gives for each sample into `effective_n`, the part of it at each age and older."""
    if "size" not in records or records["size"].isna().all():
        return records
    records = records.sort_values("age", ascending=False, kind="stable")
    sample = [records[label] for label in samples_in(records)] or [pd.Series(0, records.index)]
    values, sizes = records["value"].clip(lower=0).fillna(0), records["size"]
    if records.duplicated(["file", "row"]).any():
        # With ages across, each row of the file has a size of its own, and a sample's rows add up.
        whole = sizes.where(~records.duplicated([*samples_in(records), "file", "row"]))
        total = whole.groupby(sample).transform("sum", min_count=1)
    elif (sizes.groupby(sample).nunique() > 1).any() and sizes.groupby(sample).is_monotonic_increasing.all():
        return records.assign(effective_n=sizes).sort_index()  # As `fishidx read` prints them.
    else:
        total = sizes.groupby(sample).transform("max")
    older = values.groupby(sample).cumsum().groupby([*sample, records["age"]]).transform("max")
    notes.append("The sample sizes in the file were taken as the effective numbers of fish.")
    return records.assign(effective_n=total * older / values.groupby(sample).transform("sum")).sort_index()
