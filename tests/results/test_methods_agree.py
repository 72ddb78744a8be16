"""The season's methods check each other, and the figure that the reports would use leads."""

from dataclasses import replace

import pytest

from estimators import Headline
from fieldapp.results.season import agreement, preference
from fieldapp.results.season.measure import Measure
from fieldapp.results.season.population import Abundance
from fieldapp.results.season.preference import Preferred
from tests.support import csv_file, pdf_pages


def censuses(multiple, single, status="reliable"):
    """Each is an estimate and its CV."""
    (n, cv), (single_n, single_cv) = multiple, single
    headline = Headline(n, cv=cv, verdict="usable")
    return [
        Abundance("legal", "multiple-census", "reliable", n=n, cv=cv, headline=headline),
        Abundance("legal", "single-census", status, n=single_n, cv=single_cv),
    ]


def rate(value, cv, caution=None):
    margin = 1.96 * cv * value
    return Measure(value, value - margin, value + margin, se=cv * value, caution=caution)


def rates(tags, multiple, single):
    return {"reward_tags": tags, "harvest_over_multiple": multiple, "harvest_over_single": single}


@pytest.mark.parametrize(
    ("estimates", "recaptured", "source", "is_warned"),
    [
        pytest.param(
            censuses((7789, 0.08), (41402, 0.16)), 30, "single", True, id="Gogebic walleye"
        ),
        pytest.param(censuses((813, 0.36), (659, 0.34)), 4, "multiple", False, id="Gogebic pike"),
        pytest.param(
            censuses((4615, 0.1), (8241, 0.14)), 38, "single", True, id="Michigamme walleye"
        ),
        pytest.param(
            censuses((272, 0.2), (858, 0.52), "too-few-recaptures"),
            1,
            "multiple",
            False,
            id="Michigamme pike",
        ),
    ],
)
def test_the_abundance_that_the_reports_prefer_leads(estimates, recaptured, source, is_warned):
    choice = preference.abundance(estimates, "legal", recaptured)
    none = rates(Measure(), Measure(), Measure())
    warnings = agreement.warnings(estimates, none, Measure(), Preferred(choice, None, None))
    assert (choice.source, bool(warnings)) == (f"{source}-census", is_warned)


@pytest.mark.parametrize(
    ("found", "source"),
    [
        pytest.param(
            rates(rate(0.093, 0.1), rate(0.418, 0.13), rate(0.079, 0.2)),
            "reward_tags",
            id="Gogebic",
        ),
        pytest.param(
            rates(rate(0.2, 0.07), rate(0.452, 0.16), rate(0.253, 0.19)),
            "harvest_over_single",
            id="Michigamme",
        ),
    ],
)
def test_the_exploitation_that_the_reports_prefer_leads(found, source):
    found = agreement.with_cautions(found, None)
    legal = preference.Choice("single-census", "")
    choice = preference.exploitation(found, legal)
    (warning,) = agreement.warnings([], found, Measure(), Preferred(legal, None, choice))
    assert (choice.source, warning.code) == (source, "methods-disagree")
    assert [name for name, one in found.items() if one.caution] == ["harvest_over_multiple"]


@pytest.mark.parametrize(
    ("taken", "is_chance"), [(rate(0.41, 0.2), True), (rate(0.7, 0.05), False)]
)
def test_anglers_cannot_take_more_than_die(taken, is_chance):
    mortality = rate(0.38, 0.1)
    found = agreement.with_cautions(rates(taken, Measure(), Measure()), mortality.upper)
    (warning,) = agreement.warnings([], found, mortality, Preferred(None, None, None))
    assert "only 38.0% die" in warning.message
    assert ("chance" in warning.message) == is_chance == (not found["reward_tags"].caution)


def walleye(command, path, *options):
    return command("season", path, "--species", "WAE", *options)["species"][0]


def test_nets_that_saw_part_of_the_lake_are_named_and_passed_over(command, michigamme, tmp_path):
    # Every fish of a last day is tagged, as if the nets had marked most of the lake.
    rows = [("date", "site", "species", "length_in", "sex", "tag_seen", "clip_seen")]
    for n in range(101, 901):
        rows.append(("2006-04-26", "F1", "WAE", 16 + n % 50 / 10, "M", n, "yes"))
    command("import", michigamme, csv_file(tmp_path / "last.csv", rows))
    found = walleye(command, michigamme, "--growth", 0.2)
    assert found["preferred"]["legal"]["source"] == "single-census"
    assert found["warnings"][0]["code"] == "methods-disagree"
    text = command("season", michigamme, "--growth", 0.2, text=True)
    assert "Walleye: 8,241 (6,046 to 11,523) legal fish, 1.92 per acre" in text


@pytest.mark.parametrize(
    ("acres", "printed"),
    [
        (13127, [(3877, 89037), (5377, 161378), (12812, 123348)]),
        (4292, [(1339, 28864), (1731, 48335), (4504, 42042)]),
    ],
)
def test_the_area_models_have_the_reports_prediction_intervals(command, tmp_path, acres, printed):
    command("new", path := tmp_path / "a.fishdb", "--lake", "A", "--year", 2005, "--acres", acres)
    models = [one for one in walleye(command, path)["abundance"] if one["status"] == "prediction"]
    assert [(one["lower"], one["upper"]) for one in models] == [
        pytest.approx(limits, rel=0.02) for limits in printed
    ]
    assert walleye(command, path)["preferred"]["legal"] is None


def import_year(command, path, folder, species, netted, examined, returns=()):
    """`netted` and `examined` are each fish's length, tag and clip. The clerk works in July."""
    catch = [("date", "site", "species", "length_in", "tag_applied", "clip_applied")]
    catch += [("2024-04-13", f"F{n % 9}", species, *fish) for n, fish in enumerate(netted)]
    interviews = [("interview", "date", "mode", "start", "end", "complete")]
    interviews += [(n, "2024-07-10", "shore", "8:00", "12:00", "yes") for n in range(len(examined))]
    kept = [("interview", "species", "length_in", "tag_seen", "clip_seen")]
    kept += [(n, species, *fish) for n, fish in enumerate(examined)]
    tables = {"catch": catch, "interviews": interviews, "creel_fish": kept}
    tables["tag_returns"] = [("tag", "date", "harvested"), *returns]
    files = [csv_file(folder / f"{name}.csv", rows) for name, rows in tables.items() if rows[1:]]
    command("import", path, *files)


@pytest.mark.parametrize("typed", [0.2, 0.1])
def test_short_fish_that_grew_fast_have_not_lost_tags(command, path, tmp_path, typed):
    tagged = [(17 + n % 20 / 10, 4401 + n, "yes") for n in range(100)]
    short = [(14 + n % 10 / 10, "", "yes") for n in range(100)]
    examined = [(round(length + 0.4, 1), tag, "yes") for length, tag, _ in tagged[:62]]
    # Two fish grew past the census's cut-off of 15.3 in. Two others truly lost their tags.
    examined += [(length, "", "yes") for length in (15.5, 15.9, 18.0, 19.0)]
    import_year(command, path, tmp_path, "WAE", tagged + short, examined)
    found = walleye(command, path, "--growth", typed)
    assert found["rates"]["tag_loss"]["value"] == 2 / 64
    is_warned = "growth-too-low" in {warning["code"] for warning in found["warnings"]}
    assert is_warned == (typed == 0.1)


def test_gogebic_perch_that_were_clipped_only_from_seven_inches(command, survey, tmp_path):
    perch = survey.setup.species.named("YEP")
    survey.commit("perch", [perch._replace(role="target", tagged=False, mark_from=7 * 2540)])
    survey.close()
    netted = [(7 + n % 30 / 10, "", "yes") for n in range(520)]
    examined = [(length, "", "yes") for length in (7.3, 8.0, 8.5, 9.0)]
    examined += [(7.2, "", "")] * 44 + [(9.0, "", "")] * 558
    import_year(command, survey.path, tmp_path, "YEP", netted, examined)
    found = command("season", survey.path, "--species", "YEP", "--growth", 0.2)["species"][0]
    single = next(one for one in found["abundance"] if one["source"] == "single-census")
    assert (found["caught"], found["recaptured"], round(single["n"])) == (562, 4, 58665)
    assert single["caution"] == "imprecise"


def test_thin_length_groups_are_pooled_and_each_has_its_share_released(command, path, tmp_path):
    lengths = [15.5] * 40 + [16.5] * 20 + [17.5] * 9 + [18.5] * 5 + [19.5] * 2 + [23.5] * 2
    netted = [(length, 4401 + n, "yes") for n, length in enumerate(lengths)]
    returns = [(4401 + n, "2024-07-01", "no" if n < 3 else "yes") for n in (*range(12), 70, 77)]
    import_year(command, path, tmp_path, "WAE", netted, [], returns)
    groups = walleye(command, path)["exploitation_with_plus_group"]
    assert [(g["group"], g["tags_out"], g["harvested"], g["release_rate"]) for g in groups] == [
        ("15", 40, 9, 3 / 12),
        ("16", 20, 0, None),
        ("17", 9, 0, None),
        ("18+", 9, 2, 0),
    ]


def test_a_loose_rate_from_the_harvest_does_not_overrule_the_tags():
    found = rates(rate(0.33, 0.17), Measure(), rate(0.41, 0.32))
    choice = preference.exploitation(found, preference.Choice("single-census", ""))
    assert choice.source == "reward_tags"


def test_a_metric_survey_has_hectares_and_kilometres(command, tmp_path):
    lake = ("--lake", "A", "--year", 2024, "--acres", 1000, "--protocol", "metric-clip-only")
    command("new", path := tmp_path / "a.fishdb", *lake)
    text = command("season", path, "--species", "WAE", text=True)
    assert "Fish per hectare" in text
    assert "acre" not in text


def test_unreported_tags_do_not_discredit_two_censuses_that_agree():
    found = agreement.with_cautions(
        rates(rate(0.088, 0.1), rate(0.185, 0.1), rate(0.2, 0.15)), None
    )
    choice = preference.exploitation(found, preference.Choice("multiple-census", ""))
    assert (choice.source, found["harvest_over_multiple"].caution) == (
        "harvest_over_multiple",
        None,
    )


def test_a_weak_catch_curve_and_a_stray_age_are_named(command, write):
    table = write("age,catch\n3,200\n4,120\n5,70\n6,45\n7,25\n88,1")
    assert "Age 88 is far beyond" in command("calc", "catch-curve", table, text=True)
    assert not command("calc", "catch-curve", table, "--skip", 88)["too_weak"]
    assert command("calc", "catch-curve", write("age,catch\n3,90\n4,20\n5,30\n6,9"))["too_weak"]


def test_an_implausible_age_is_named_wherever_the_ages_are_used(command, path, tmp_path):
    rows = [("date", "site", "species", "length_in", "age")]
    rows += [
        ("2024-04-13", "F1", "WAE", 10 + 1.5 * age + n / 10, age)
        for age in range(2, 8)
        for n in range(9 - age)
    ]
    rows.append(("2024-04-13", "F1", "WAE", 14.5, 33))
    command("import", path, csv_file(tmp_path / "catch.csv", rows))
    command("report", path, tmp_path / "report.pdf", "--season")
    given = ("--exploitation", 0.2, "--cm", 0.2, "--l-inf", 600, "--k", 0.2, "--t0", 0)
    given += ("--a", -5.2, "--b", 3.1)
    for text in (
        command("ages", path, text=True),
        command("calc", "yield", "--survey", path, "--species", "WAE", *given, text=True),
        " ".join(pdf_pages(tmp_path / "report.pdf")).partition("What limits")[2],
    ):
        assert "One age here is implausible" in " ".join(text.split())


def test_fewer_adults_than_legal_fish_is_remarked_on():
    legal, _ = censuses((1237, 0.2), (1, 1))
    adult = replace(legal, group="adult", headline=replace(legal.headline, n=1023))
    choice = preference.Choice("multiple-census", "")
    none = rates(Measure(), Measure(), Measure())
    (warning,) = agreement.warnings(
        [legal, adult], none, Measure(), Preferred(choice, choice, None)
    )
    assert "adults (1,023) and of legal fish (1,237)" in warning.message
