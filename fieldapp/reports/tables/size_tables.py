"""Tables and headlines of size structure, condition, sex ratio and catch per effort."""

from typing import TYPE_CHECKING

from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid, bracketed, number
from fieldapp.values import figure, plural

if TYPE_CHECKING:
    from estimators import CatchShare
    from fieldapp.results.netting.effort import Rate
    from fieldapp.results.sizes.sizes import SampleSizes, Sizes

WEAK = "too weak"


def with_limits(share: "CatchShare | None", places: int = 0) -> str:
    if share is None:
        return "–"
    limits = bracketed(share.lower, share.upper, lambda limit: number(limit, places))
    return number(share.percent, places) + limits


def marked(text: str, is_weak: bool) -> str:
    return f"{text}, {WEAK}" if is_weak else text


def length_words(length: float, sizes: "Sizes") -> str:
    return f"{figure(length, 2)} {sizes.length_symbol}"


def title(sizes: "Sizes", sample: str, subject: str) -> str:
    return f"{sizes.name}, {sample}: {subject}"


def _rate_words(rate: "Rate") -> str:
    error = "" if rate.se is None else f" ± {number(rate.se, 2)}"
    return number(rate.mean, 2) + error


def details(sizes: "Sizes", sample: "SampleSizes") -> list[Grid]:
    """Give every table of one sample."""
    tables = (psd_table, condition_table, catch_rate_table, sex_table)
    return [table(sizes, sample) for table in tables]


def takeaways(sizes: "Sizes", sample: "SampleSizes") -> list[Answer]:
    """Give one sample's answers. Weights and sexes are often not taken, and then go unmentioned."""
    answers = [psd_takeaway(sizes, sample), catch_rate_takeaway(sizes, sample)]
    if sample.condition.groups:
        answers.append(condition_takeaway(sizes, sample))
    if sample.sexes:
        answers.append(sex_takeaway(sizes, sample))
    return answers


def psd_takeaway(sizes: "Sizes", sample: "SampleSizes") -> Answer:
    if not sample.measured:
        return Answer("No lengths", "No fish of this sample was measured at its first capture.")
    if not sizes.classes.boundaries:
        return Answer("No size classes", sizes.classes.lacks)
    stock = length_words(sizes.classes.boundaries[0].length, sizes)
    if not sample.psd:
        return Answer("No PSD", f"No measured fish reaches the stock length of {stock}.")
    first = sample.psd[0]
    return Answer(
        marked(f"{first.index} = {with_limits(first.share)}", first.is_weak),
        f"Of {first.share.whole:,} fish of {stock} or more, {first.share.percent:.0f}% are at "
        f"least {length_words(first.length, sizes)}.",
        first.is_weak,
    )


def psd_table(sizes: "Sizes", sample: "SampleSizes") -> Grid:
    classes = sizes.classes
    rows = []
    if sample.psd:
        stock, *longer = classes.boundaries
        rows.append([stock.name, figure(stock.length, 2), number(sample.psd[0].share.whole), ""])
        for boundary, one in zip(longer, sample.psd, strict=True):
            name = f"{boundary.name} ({one.index})" if boundary.name else one.index
            share = marked(with_limits(one.share, 1), one.is_weak)
            rows.append([name, figure(one.length, 2), number(one.share.part), share])
    origin = {
        "published": f"The lengths are from {classes.source}.",
        "converted": f"The lengths are converted from the total lengths of {classes.source}.",
    }.get(classes.origin or "", "The lengths are the protocol's own.")
    return Grid(
        title(sizes, sample.sample, "proportional size distribution (PSD)"),
        ["Size", f"From ({sizes.length_symbol})", "Fish this long", "% of stock (95% limits)"],
        rows,
        f"Each fish counts once. The limits allow for like fish being caught together. {origin}",
    )


def condition_takeaway(_: "Sizes", sample: "SampleSizes") -> Answer:
    if not sample.condition.groups:
        return Answer("No relative weight", sample.condition.lacks)
    overall = sample.condition.groups[0]
    weight = overall.weight
    limits = bracketed(weight.lower, weight.upper, number)
    return Answer(
        marked(f"Relative weight = {number(weight.mean)}{limits}", overall.is_weak),
        f"Weight averages {number(weight.mean)}% of the standard for a fish's length, in "
        f"{weight.fish:,} fish.",
        overall.is_weak,
    )


def condition_table(sizes: "Sizes", sample: "SampleSizes") -> Grid:
    groups = sample.condition.groups
    rows = []
    for one in groups:
        weight = one.weight
        limits = bracketed(weight.lower, weight.upper, lambda limit: number(limit, 1))
        mean = marked(number(weight.mean, 1) + limits, one.is_weak)
        rows.append([one.group, number(weight.fish), mean, number(weight.se, 1)])
    note = f"100 is a plump fish, by the standard of {sample.condition.source}."
    if groups and (left_out := groups[0].weight.out_of_range):
        note += f" It does not cover the length of {left_out:,} more weighed fish."
    return Grid(
        title(sizes, sample.sample, "relative weight"),
        [f"Size ({sizes.length_symbol})", "Fish", "Mean (95% limits)", "Standard error"],
        rows,
        f"{note} The limits allow for like fish being caught together.",
    )


def catch_rate_takeaway(_: "Sizes", sample: "SampleSizes") -> Answer:
    if not sample.gear:
        return Answer("No catch per effort", "Efforts of different gears cannot be added up.")
    if not sample.catch_rates:
        return Answer("No catch per effort", "No effective lift of this gear has its effort.")
    overall = sample.catch_rates[0]
    return Answer(
        marked(f"{_rate_words(overall.rate)} fish per {sample.effort_unit}", overall.is_weak),
        f"The mean and standard error of {plural(sample.effective_lifts, 'lift')}, with "
        "recaptures and empty lifts.",
        overall.is_weak,
    )


def catch_rate_table(sizes: "Sizes", sample: "SampleSizes") -> Grid:
    headings = [f"Sex or size ({sizes.length_symbol})", "Caught", "Mean ± standard error"]
    has_recaptures = sample.caught > sample.fish
    if has_recaptures:
        headings.append("Without recaptures")
    rows = []
    for one in sample.catch_rates:
        row = [one.group, number(one.caught), marked(_rate_words(one.rate), one.is_weak)]
        if has_recaptures:
            row.append(_rate_words(one.rate_without_recaptures))
        rows.append(row)
    note = "Only effective lifts count."
    if 0 < sample.measured < sample.fish:
        note += " Unmeasured fish are shared among the sizes as their lift's measured fish are."
    return Grid(
        title(sizes, sample.sample, f"catch per {sample.effort_unit}"), headings, rows, note
    )


def sex_takeaway(_: "Sizes", sample: "SampleSizes") -> Answer:
    if not sample.sexes:
        return Answer("No sex ratio", "No fish of this sample was sexed.")
    overall = sample.sexes[0]
    ratio = "No females"
    if overall.males_per_female is not None:
        ratio = f"{number(overall.males_per_female, 1)} males to each female"
    return Answer(
        marked(ratio, overall.is_weak),
        f"The catch had {plural(overall.males, 'male')}, {plural(overall.females, 'female')} and "
        f"{overall.unknown_sex:,} fish of unknown sex.",
        overall.is_weak,
    )


def sex_table(sizes: "Sizes", sample: "SampleSizes") -> Grid:
    rows = [
        [
            f"From {length_words(one.from_length, sizes)}" if one.from_length else "All",
            number(one.males),
            number(one.females),
            number(one.males_per_female, 1),
            marked(with_limits(one.male_share), one.is_weak and one.male_share is not None),
            share_words(one.share_of_males),
        ]
        for one in sample.sexes
    ]
    return Grid(
        title(sizes, sample.sample, "sexes by length"),
        ["Fish", "Males", "Females", "Ratio", "% male", "% of all males"],
        rows,
        "% male is of the sexed fish of that length. % of all males is the share of the measured "
        "males that are so long. The 95% limits are in brackets.",
    )


def share_words(share: "CatchShare | None") -> str:
    """Give a percentage with its limits, marked if it is too weak to use."""
    from fieldapp.results.sizes.cautions import is_weak

    return marked(with_limits(share), share is not None and is_weak(share))
