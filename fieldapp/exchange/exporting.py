"""Writing a survey's tables to a folder of CSV files, or to one workbook."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from db.records import Record, Shoreline
from fieldapp.errors import InputError
from fieldapp.exchange import dictionary
from fieldapp.exchange.reading.sheets import guarded_from_formulas
from fieldapp.exchange.shoreline import files as shoreline
from fieldapp.exchange.tables import histories, tag_returns
from fieldapp.exchange.tables.kinds import KINDS
from fieldapp.protocol import file
from fieldapp.protocol.fields.own import OWNERS, former_fields
from fieldapp.protocol.settings import OwnField, Settings
from fieldapp.results.netting import abundance, summary, tag_pairs, wording
from fieldapp.saving import write_files
from fieldapp.survey import personal
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import figure

Rows = Iterable[Sequence[object]]
_Captures = Mapping[str, list[histories.CaptureHistory]]  # by species code


def export(
    snapshot: Snapshot,
    target: Path,
    progress: Callable[[float], None] = lambda _: None,
    with_names: bool = False,
) -> list[Path]:
    """Write every table, and return the paths of the files.

    Anglers' names and addresses, and the answers to personal fields, go only `with_names`.
    """
    if target.suffix.lower() in (".xls", ".ods", ".csv"):
        raise InputError(
            "Export writes a folder of CSV files, or a workbook whose name ends in .xlsx."
        )

    def watched(rows: Rows) -> Iterator[Sequence[object]]:
        for done, row in enumerate(rows):
            if done % 1000 == 0:
                progress(done / (len(snapshot.fish) + 1))
            yield row

    shown = snapshot if with_names else personal.left_out(snapshot)
    tables = {name: watched(rows) for name, rows in _tables(shown, target, with_names).items()}
    captures = {}
    for species in snapshot.setup.species.targets:
        if species.tagged and (of_species := histories.histories(snapshot, species)):
            captures[species.code] = of_species
    if target.suffix.lower() == ".xlsx":
        return write_files({target: _workbook(snapshot, tables, captures)})
    return write_files(_folder(snapshot, tables, captures, target))


def _tables(snapshot: Snapshot, target: Path, with_names: bool) -> dict[str, Rows]:
    """Return the tables that the survey has records for, with the catch first."""

    def is_wanted(name: str, kind: type[Record] | None) -> bool:
        # Records that have since been deleted must not live on in an earlier export's file.
        return kind is None or bool(snapshot.of(kind)) or (target / f"{name}.csv").exists()

    tables: dict[str, Rows] = {}
    for name in sorted(KINDS, key=lambda name: name != "catch"):
        kind = KINDS[name]
        if kind.rows and is_wanted(name, kind.exported_with):
            tables[name] = kind.rows(snapshot)
    if is_wanted(shoreline.KIND, Shoreline):
        tables[shoreline.KIND] = shoreline.rows(snapshot)
    if with_names and "tag_returns" in tables:
        tables["tag_returns"] = tag_returns.rows(snapshot, with_names=True)
    tables["dictionary"] = dictionary.rows(snapshot)
    return tables


def _workbook(snapshot: Snapshot, tables: Mapping[str, Rows], captures: _Captures) -> bytes:
    """Return a workbook of the tables, with the results that its reader wants beside them."""
    from fieldapp.exchange.creel_sheets import creel_sheets
    from fieldapp.exchange.result_sheets import about_survey, age_0_sheet, run_sheets
    from fieldapp.exchange.workbook import workbook_bytes

    estimates = abundance.estimates(snapshot)
    sheets = {
        **tables,
        **run_sheets(estimates),
        **age_0_sheet(snapshot),
        "estimates": _estimate_rows(estimates),
        "daily tables": daily_rows(estimates),
        "summary": _summary_rows(snapshot),
        **creel_sheets(snapshot),
        "about": about_survey(snapshot),
    }
    for code, of_species in captures.items():
        sheets[f"histories {code}"] = histories.fsa_rows(of_species, snapshot)
    return workbook_bytes(sheets)


def _with_former_fields(snapshot: Snapshot) -> Settings:
    """Return the settings with each removed field that still has values, so that they import."""
    settings = snapshot.setup.settings
    fields = dict(settings.fields)
    personal_fields = personal.fields_of(snapshot)
    for kind, owner in OWNERS.items():
        for field in former_fields(kind, snapshot.of(kind).values(), snapshot.setup):
            as_text = OwnField(type="text")
            if field.stem in personal_fields[owner]:
                as_text["personal"] = True
            fields[owner] = {**fields.get(owner, {}), field.stem: as_text}
    return settings._replace(fields=fields)


def _folder(
    snapshot: Snapshot, tables: Mapping[str, Rows], captures: _Captures, folder: Path
) -> dict[Path, bytes]:
    """Return the content of each file of an exported folder."""
    setup = snapshot.setup
    contents = {folder / f"{name}.csv": _csv(rows) for name, rows in tables.items()}
    if shoreline.KIND in tables:
        contents[folder / "shoreline.geojson"] = shoreline.geojson(snapshot)
    protocol = file.Protocol(_with_former_fields(snapshot), list(setup.species.by_id.values()))
    contents[folder / "protocol.toml"] = file.dumps(protocol).encode()
    for code, of_species in captures.items():
        for_fsa = _csv(histories.fsa_rows(of_species, snapshot))
        for_mark = histories.mark_text(of_species, snapshot).encode()
        contents[folder / "histories" / f"{code}-fsa.csv"] = for_fsa
        contents[folder / "histories" / f"{code}-mark.inp"] = for_mark
    for estimate in abundance.estimates(snapshot):
        if estimate.group == "legal" and any(day.caught for day in estimate.census.days):
            name = f"{estimate.species.code}-fsa-daily.csv"
            contents[folder / "histories" / name] = _csv(daily_rows([estimate]))
    return contents


def _estimate_rows(estimates: Sequence[abundance.Estimate]) -> Rows:
    of_census = ("n", "lower", "upper", "cv", "recaptures")
    of_headline = ("verdict", "n", "lower", "upper", "cv")
    headline_headings = [f"headline {name}" for name in of_headline]
    yield "species", "group", "status", *of_census, "warnings", *headline_headings, "headline from"
    for estimate in estimates:
        census = estimate.census
        yield (
            estimate.species.code,
            estimate.group,
            wording.VERDICTS[census.headline.verdict],
            *(getattr(census, name) for name in of_census),
            " ".join(warning.message for warning in census.warnings),
            *(getattr(estimate.headline, name) for name in of_headline),
            "recapture run" if estimate.leading_run else "multiple census",
        )


def daily_rows(estimates: Sequence[abundance.Estimate]) -> Rows:
    of_day = ("date", "caught", "recaptured", "marked_at_large")
    yield "species", "group", *of_day
    for estimate in estimates:
        for day in estimate.census.days:
            yield estimate.species.code, estimate.group, *(getattr(day, name) for name in of_day)


def _summary_rows(snapshot: Snapshot) -> Rows:
    catch = summary.summarise(snapshot)
    gears = [effort.gear for effort in catch.effort if effort.effective]
    of_species = (
        *("species", "name", "catch", "percent", "measured", "min_length", "max_length"),
        *("mean_length", "percent_legal", "males", "females", "percent_tag_loss"),
    )
    pairs = tag_pairs.by_species(snapshot)
    of_pairs = ["percent_double_tag_loss"] if pairs else []
    yield *of_species, *(f"cpue {gear}" for gear in gears), *of_pairs
    for species in catch.species:
        rates = [species.cpue[gear].mean for gear in gears]
        if species.species in pairs and (loss := pairs[species.species].loss):
            rates.append(100 * loss.rate)
        yield *(getattr(species, name) for name in of_species), *rates


def _cell(value: object) -> str:
    if isinstance(value, str):
        return guarded_from_formulas(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return figure(value, 9)
    return "" if value is None else str(value)


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    # Excel needs the byte-order mark to read accents. R and Python are happier without it.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
