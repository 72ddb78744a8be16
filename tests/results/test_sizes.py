"""Size and catch indices, against R on published catches, the lake reports, and hand sums."""

import csv
import datetime as dt
import math

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from db.records import Fish, Lift, Site, SurveyInfo
from estimators import size_distribution
from fieldapp import RESOURCES
from fieldapp.errors import InputError
from fieldapp.protocol.units import INCHES, METRIC, units_of
from fieldapp.reports.tables import size_tables, size_year_tables
from fieldapp.results.netting.summary import summarise
from fieldapp.results.sizes import standards
from fieldapp.results.sizes.sizes import sizes
from fieldapp.results.sizes.years import compare_years
from fieldapp.survey import snapshot
from tests.support import csv_file

approx = pytest.approx


@pytest.fixture(scope="module")
def base(templates):
    return snapshot.read(templates / "blank.fishdb")


@pytest.fixture
def lake(base):
    """Give a function that builds a survey in memory, from a list of fish for each lift."""

    def build(*catches, species="WAE", year=2024, lifts=None):
        info = next(iter(base.of(SurveyInfo).values()))
        records = [info._replace(year=year), Site("site", "F01")]
        species_id = base.setup.species.named(species).id
        for at, catch in enumerate(catches):
            lift = Lift(f"lift {at}", None, "site", "fyke", dt.date(year, 4, 13), nights=1)
            records.append(lift._replace(entered=at, **(lifts or {}).get(at, {})))
            for fields in catch:
                records.append(Fish(f"fish {len(records)}", lift.id, species_id, **fields))
        return base.with_changed(records)

    return build


def fish(inches, number=1, sex="U", **fields):
    return {"length": inches and INCHES.stored(inches), "number": number, "sex": sex, **fields}


def of(survey, code="WAE", **options):
    return sizes(survey, survey.setup.species.named(code), **options)


def rates(sample):
    return {one.group: one for one in sample.catch_rates}


def codes(warnings):
    return [warning.code for warning in warnings]


@pytest.fixture
def published(command, shared, tmp_path):
    """Give a function that imports published files into a metric survey, and returns its sizes."""

    def take(pattern, year, species, *answers):
        path = tmp_path / "published.fishdb"
        command("new", path, "--lake", "Lake", "--year", year, "--protocol", "metric-clip-only")
        files = sorted((shared / "published").glob(pattern))
        questions = command("import", path, *files, refused=True)["questions"]
        likely = [word for one in questions for word in one["likely"] or ()]
        command("import", path, *files, *answers, *likely)
        return command("sizes", path, "--species", species)["species"][0]

    return take


def limits(index):
    names = ("part", "whole", "binomial_lower", "binomial_upper", "lower", "upper")
    return [index["share"][name] for name in names]


def weights(sample):
    groups = sample["condition"]["groups"]
    return [[one["weight"][name] for name in ("fish", "mean", "se")] for one in groups]


# The expected figures of the three published catches were worked out in R from the CSV files, with
# prop.test for the limits.
def test_big_hills_bass_match_r(published, shared):
    names = [f"--code=species:{pair}" for pair in ("116=SMB", "118=LMB", "122=BLG")]
    (sample,) = published("BGHR*.csv", 2014, "LMB", *names)["samples"]
    quality, preferred, *_ = sample["psd"]
    assert limits(quality) == approx([69, 102, 58.07104, 75.94209, 55.89188, 77.52894], abs=1e-3)
    assert limits(preferred) == approx([16, 102, 9.89229, 23.97106, 9.89229, 23.97106], abs=1e-3)
    assert weights(sample) == [
        approx([102, 85.958754, 0.8302896]),
        approx([33, 85.789662, 1.3853168]),
        approx([53, 84.732076, 1.0813903]),
        approx([16, 90.370877, 2.4667662]),
    ]
    per_hour = {one["group"]: list(one["rate"].values()) for one in sample["catch_rates"]}
    assert per_hour["All fish"] == approx([38.4, 7.3921723])
    assert per_hour["All from 200"] == approx([30.6, 6.1543310])
    assert per_hour["All from 300"] == approx([20.7, 4.2754501])

    with (shared / "published" / "BGHRfish.csv").open() as file:
        rows = [row for row in csv.DictReader(file) for _ in range(int(row["count"]))]
    bass = [row for row in rows if row["specCode"] == "118" and row["length"]]
    psd = size_distribution([float(r["length"]) for r in bass], 200, 300, [r["UID"] for r in bass])
    assert (psd.lower, psd.upper) == approx((55.89188, 77.52894), abs=1e-3)


def test_ruffe_match_r(published):
    ruffe = published("RuffeSLRH92.csv", 1992, "RUF", "--map", "maturity=own")
    whole_year = ruffe["samples"][-1]
    assert limits(whole_year["psd"][0])[:4] == approx([447, 615, 69.02862, 76.05563], abs=1e-3)
    assert limits(whole_year["psd"][1])[:4] == approx([277, 615, 41.15136, 48.99152], abs=1e-3)
    assert weights(whole_year)[0] == approx([613, 103.17117, 0.5299293])
    assert (whole_year["sexes"][0]["males"], whole_year["sexes"][0]["females"]) == (201, 407)


def test_trout_lakes_gears_are_kept_apart_and_its_few_large_perch_are_too_weak(published):
    *gears, pooled = published("YPerchTL.csv", 1994, "YEP")["samples"]
    assert [one["measured"] for one in gears] == [367, 90, 80, 2, 1]
    assert [bool(one["psd"]) for one in gears] == [False, False, True, False, False]
    quality = gears[2]["psd"][0]
    assert (limits(quality)[:2], quality["is_weak"]) == ([2, 6], True)
    assert gears[2]["condition"]["groups"][0]["is_weak"]  # 11 fish, but from two runs
    assert weights(pooled)[0] == approx([12, 80.641455, 2.2655222])
    assert (pooled["catch_rates"], pooled["warnings"][0]["code"]) == ([], "lifts-pooled")


def test_the_constants_are_the_published_ones(shared, base):
    def rows(name):
        with (shared / "published" / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def published_for(species, table):
        return [row for row in table if row["species"].lower() == species.name.lower()]

    lengths, equations = rows("PSDlit.csv"), rows("WSlit.csv")
    names = ("stock", "quality", "preferred", "memorable", "trophy")
    for species in base.setup.species.by_id.values():
        theirs = [
            [10 * float(row[f"{name}.cm"]) for name in names if row[f"{name}.cm"] != "NA"]
            for row in published_for(species, lengths)
        ]
        millimetres = standards.published_total_lengths(species, METRIC)
        assert millimetres in (theirs or [[]]), species.name
        inches = standards.published_total_lengths(species, INCHES)
        assert [25.4 * one for one in inches] == approx(millimetres, abs=15), species.name
        theirs = [(row["int"], row["slope"]) for row in published_for(species, equations)]
        standard = standards.weight_standard(species)
        assert bool(standard) == bool(theirs), species.name
        if standard:
            assert (f"{standard.equation.intercept:g}", f"{standard.equation.slope:g}") in theirs


@pytest.mark.parametrize("table", ["size_classes.csv", "standard_weights.csv"])
def test_every_row_has_its_citation_and_a_listed_species(table, base):
    with (RESOURCES / table).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            assert row["source"].count("(") == 1
            assert base.setup.species.named(row["scientific"].split(";")[0]).name == row["name"]


def test_whose_lengths_are_used(base):
    def classes(species, units=INCHES):
        found = standards.size_classes(species, units)
        return found.origin, {one.index: one.length for one in found.boundaries[1:]}

    named = base.setup.species.named
    walleye = named("WAE")._replace(stock_lengths="")
    gabelhouse = {"PSD-Q": 15, "PSD-P": 20, "PSD-M": 25, "PSD-T": 30}
    assert classes(walleye) == classes(named("WAE")) == ("published", gabelhouse)
    assert classes(walleye, METRIC)[1]["PSD-Q"] == 380  # and not 15 in, which is 381 mm
    assert classes(named("MUE")) == ("protocol", {"PSD-38": 38, "PSD-42": 42})
    renamed = walleye._replace(code="DOR", name="Doré", scientific="Stizostedion vitreum")
    assert classes(renamed) == ("published", gabelhouse)
    assert classes(walleye._replace(scientific="Sander lucioperca")) == (None, {})

    fork = units_of("mm", "fork")
    assert "relation of total to fork" in standards.size_classes(walleye, fork).lacks
    # 360 mm FL is 380 mm in total, and 483 mm FL falls just short of 510.
    origin, lengths = classes(walleye._replace(total_from_fork="2, 1.05"), fork)
    assert (origin, lengths["PSD-Q"], lengths["PSD-P"]) == ("converted", 360, 484)


def test_relative_weight_in_a_survey_of_fork_lengths(lake, base):
    walleye = base.setup.species.named("WAE")
    standard = 10 ** (-5.453 + 3.18 * math.log10(420))
    survey = lake([{"length": 40_000, "length_kind": "fork", "weight_g": standard}])
    assert "no way to convert" in of(survey).samples[0].condition.lacks
    related = survey.with_changed([walleye._replace(total_from_fork="0, 1.05")])
    assert of(related).samples[0].condition.groups[0].weight.mean == approx(100)


def test_tallies_and_short_fish_have_no_relative_weight_and_a_slip_is_pointed_out(lake):
    standard = 10 ** (-5.453 + 3.18 * math.log10(15 * 25.4))
    catch = [fish(15, weight_g=share * standard) for share in (0.9, 1.0, 9.5)]
    found = (
        of(lake([*catch, fish(15, 4, weight_g=2000), fish(5, weight_g=20)])).samples[0].condition
    )
    overall = found.groups[0]
    assert (overall.weight.fish, overall.weight.out_of_range, overall.is_weak) == (3, 1, True)
    assert "The other fish average 95." in found.warnings[0].message
    assert codes(found.warnings) == ["unlikely-weights", "weights-subsampled"]


def test_gogebics_sex_ratios_and_catch_of_each_sex(lake):
    """The report's 2005 row of Table 14, and its 4.6 males to a female among legal fish."""
    males = [fish(12, 2608, "M"), fish(14, 6013, "M"), fish(16, 4683, "M")]
    females = [fish(14, 52, "F"), fish(18, 1018, "F")]
    others = [fish(14, 128), fish(14, 3727, "M", clip_seen="yes")]
    survey = lake(males + females + others, *[[]] * 425)
    result = of(survey, over=INCHES.stored(13))
    (sample,) = result.samples
    by_length = {one.from_length: one for one in sample.sexes}
    assert round(by_length[None].males_per_female, 1) == 12.4
    assert round(by_length[15].males_per_female, 1) == 4.6
    assert round(by_length[15].share_of_males.percent, 1) == 35.2
    assert round(100 - by_length[13].share_of_males.percent, 1) == 19.6
    each_once = [rates(sample)[sex].rate_without_recaptures.mean for sex in ("Males", "Females")]
    assert [round(rate, 1) for rate in each_once] == [31.2, 2.5]
    assert codes(sample.warnings) == ["spawning-sample", "one-lift"]
    assert size_tables.sex_takeaway(result, sample).figure == "12.4 males to each female"


def test_gogebics_test_of_the_size_limit(lake):
    percents = [41.0, 53.2, 35.6, 30.0, 29.7, 34.3, 25.5, 27.0, 56.5]
    percents += [69.5, 64.9, 12.5, 35.5, 66.9, 76.1, 80.0, 77.9, 35.2]
    *earlier, last = [
        lake([fish(15, round(10 * p), "M"), fish(14.9, 1000 - round(10 * p), "M")], year=year)
        for year, p in enumerate(percents, start=1988)
    ]
    handful = lake([fish(16, 3, "M")], year=1987)
    walleye = last.setup.species.named("WAE")
    (comparison,) = compare_years(last, [*earlier, handful], walleye, change_year=1997)
    change = comparison.periods[0].difference
    assert (round(change.f, 2), change.df + 1, round(change.p, 2)) == (5.51, 17, 0.03)
    said = size_year_tables.years_takeaway(of(last), comparison)
    assert said.figure == "Sizes changed from 1997 (P = 0.032)"
    with pytest.raises(InputError, match="Lake 2005 is there twice"):
        compare_years(last, [last], walleye)


def test_only_like_samples_are_compared(lake):
    ours = lake([fish(15, 40)])
    shocked = lake([fish(12, 40)], year=2023, lifts={0: {"gear": "electrofishing"}})
    in_july = lake([fish(12, 40)], year=2022, lifts={0: {"day": dt.date(2022, 7, 20)}})
    (found,) = compare_years(ours, [shocked, in_july], ours.setup.species.named("WAE"))
    assert [year.year for year in found.years] == [2022, 2024]
    assert codes(found.warnings) == ["no-like-sample", "seasons-differ"]
    assert size_year_tables.years_takeaway(of(ours), found).figure == "Too few lifts to test"


def test_unmeasured_fish_are_shared_out_and_empty_lifts_count(lake):
    survey = lake(
        [fish(6, 3), fish(9), fish(None, 16)],  # 5 of its 20 are of quality length
        [fish(9, 4)],
        [fish(None, 16)],  # like the 5 in 8 of all the measured fish, so 10
        [],
        [fish(None, 99)],
        species="YEP",
        lifts={1: {"nights": 2}, 4: {"effective": False}},
    )
    (sample,) = of(survey, "YEP").samples
    quality = rates(sample)["Quality, 8.0 to 9.9"]
    assert (quality.caught, quality.rate.mean, quality.is_weak) == (19, (5 + 2 + 10 + 0) / 4, True)
    by_class = [one.rate.mean for one in sample.catch_rates if one.kind == "class"]
    assert sum(by_class) == rates(sample)["All fish"].rate.mean == (20 + 2 + 16) / 4
    assert "subsampled" in codes(sample.warnings)


def test_the_standard_error_allows_for_a_borrowed_share(lake):
    """With most lifts only counted, the lifts' own spread is a third of the truth."""
    long_of_ten = [1, 9, 2, 8, 5, 3, 7, 0, 10, 5] * 2
    measured = [[fish(9)] * n + [fish(6)] * (10 - n) for n in long_of_ten]
    (sample,) = of(lake(*measured, *[[fish(None, 10)]] * 40, species="YEP"), "YEP").samples
    leaving_one_out = [np.delete(long_of_ten, at).mean() for at in range(20)] + [5.0] * 40
    jackknife = math.sqrt(59 * np.var(leaving_one_out))
    rate = rates(sample)["All from 8.0"].rate
    assert (rate.mean, rate.se) == (approx(5), approx(jackknife, rel=0.05))


def test_a_fish_marked_in_spring_is_new_to_a_later_sample(lake):
    marked = [fish(16, tag_applied="1", clip_applied="yes"), fish(12)]
    again = fish(16, tag_seen="1", clip_seen="yes")
    fall = {"purpose": "index", "day": dt.date(2024, 10, 1)}
    survey = lake(marked, [again, fish(11, 3)], [again], lifts={1: fall, 2: fall})
    counts = {one.sample: (one.caught, one.fish) for one in of(survey).samples}
    assert counts == {"fyke, index": (5, 4), "fyke, marking": (2, 2), "all lifts together": (7, 5)}
    assert codes(of(survey).samples[0].warnings) == ["one-lift"]


def test_the_figures_agree_with_the_summarys(templates):
    demo = snapshot.read(templates / "demo.fishdb")
    compared = 0
    for catch in summarise(demo).species:
        whole = of(demo, catch.species).samples[-1]
        assert (whole.measured, whole.length_groups) == (catch.measured, catch.length_groups)
        psd = {one.length: one.share.percent for one in whole.psd}
        assert {length: psd.get(length) for length in catch.rsd} == catch.rsd
        if whole.gear:
            assert rates(whole)["All fish"].rate == catch.cpue[whole.gear]
            compared += len(catch.rsd)
        if whole.sexes:
            assert whole.sexes[0].males_per_female == catch.males_per_female
    assert compared


def test_the_command_and_the_workbook(command, blank, tmp_path):
    assert "No fish has been measured" in command("sizes", blank, text=True)
    rows = [("2024-04-13", f"F{n % 5}", "WAE", 16 if n < 10 else 12, "M") for n in range(40)]
    headings = ("date", "site", "species", "length_in", "sex")
    command("import", blank, csv_file(tmp_path / "catch.csv", [headings, *rows]))
    assert "PSD-Q = 25 (14 to 40)" in command("sizes", blank, "--species", "WAE", text=True)
    for flags, cause in [
        (("--over", "15"), "needs --species"),
        (("--species", "WAE", "--over", "380"), "Give the length in inches"),
        (("--change-year", "2020"), "--against"),
        (("--against", blank), "there twice"),
    ]:
        assert cause in command("sizes", blank, *flags, refused=True)["error"]
    command("report", blank, tmp_path / "season.xlsx", "--season")
    with CalamineWorkbook.from_path(tmp_path / "season.xlsx") as book:
        names, quality, *_ = book.get_sheet_by_name("PSD").to_python()
    quality = dict(zip(names, quality, strict=True))
    assert (quality["index"], quality["share percent"]) == ("PSD-Q", 25)
