"""Columns that are judged by their values, questions, recipes and odd cells, on made-up rows."""

import openpyxl
import pytest

from tests.support import sql

DAYS = ["2024-04-13"] * 3 + ["2024-04-14"] * 3


def table(**columns):
    """Return six walleyes on two days, with more columns or other ones. None takes one away."""
    usual = {
        "date": DAYS,
        "species": ["WAE"] * 6,
        "length_in": [16.1, 17.2, 18.3, 16.1, 20.5, 15.6],
    }
    cells = {
        heading.replace("__", " "): values.split(",") if isinstance(values, str) else values
        for heading, values in (usual | columns).items()
        if values is not None
    }
    rows = [",".join(map(str, row)) for row in zip(*cells.values(), strict=True)]
    return "\n".join([",".join(cells), *rows])


@pytest.fixture
def asked(command, blank, write):
    """Give a function that returns each question's column, with its likely answer as one text."""

    def questions(*texts, flags=()):
        files = [write(text, f"{at}.csv") for at, text in enumerate(texts)]
        refusal = command("import", blank, *files, *flags, refused=True)
        first_last = reversed(refusal["questions"])  # a column's first question wins
        return {one["column"]: " ".join(one["likely"] or ()) for one in first_last}

    return questions


@pytest.mark.parametrize(
    ("columns", "heading", "likely"),
    [
        ({"Q": "0451,0452,0453,0451,0454,0455"}, "Q", "--map Q=tag"),
        ({"Fish__No": "451,452,453,451,454,455"}, "Fish No", "--map Fish No=tag"),
        ({"tag": "1,2,3,,4,5", "Q": ",,,1,,"}, "Q", "--map Q=tag_seen"),
        ({"Q": "M,M,M,R,M,M"}, "Q", "--map Q=recapture"),
        ({"Q": "N1,N1,N2,N1,N1,N1"}, "Q", "--map Q=site"),
        ({"length_in": None, "Q": "409,437,465,409,521,396"}, "Q", "--map Q=length_mm"),
        ({"Q": "Lake,Lake,Birch,Lake,Lake,Birch"}, "Q", ""),
        ({"Wb": "Birch Lake,Birch Lake,Elm Lake,Birch Lake,Elm Lake,Elm Lake"}, "Wb", ""),
        ({"clipApply": "LV,LV,LV,,LV,LV"}, "clipApply", "--map clipApply=clip_applied"),
        ({"species": "7,7,9,7,7,9"}, "species", ""),
        ({"sex": "1,2,1,1,2,2"}, "sex", ""),
        ({"Q": "m,w,m,m,w,w"}, "Q", ""),
        (
            {"gear": "FYKNET,FYKNET,FYKNET,ELF,ELF,ELF"},
            "gear",
            "--code gear:FYKNET=fyke --code gear:ELF=electrofishing",
        ),
        ({"site": "A,,,B,,"}, "site", "--blanks site=above"),
        ({"date": ["2023-04-13"] * 3 + DAYS[3:]}, "date", "--where year=2024"),
        ({"recap": "0,0,0,1,0,0"}, "recap", "--set clip_applied=yes"),
        ({"tag": "Y,Y,Y,N,Y,N"}, "tag", ""),
    ],
)
def test_what_could_change_a_result_is_asked_about(asked, columns, heading, likely):
    questions = asked(table(**columns))
    assert heading in questions
    assert questions[heading] == likely or not likely


@pytest.mark.parametrize(
    ("columns", "query", "expected"),
    [
        ({"date": None, "Jour": DAYS}, "count(DISTINCT date)", 2),
        ({"species": None, "Q": ["walleye"] * 5 + ["pike"]}, "count(DISTINCT species)", 2),
        ({"Q": "M,F,M,M,F,U"}, "sum(sex = 'M')", 3),
        ({"Q": ["trap net"] * 6}, "sum(gear = 'trap')", 6),
        ({"Number": "1,2,3,4,5,6"}, "sum(count)", 6),
        ({"Weather": "sun,sun,sun,rain,rain,rain", "Row": "1,2,3,4,5,6"}, "count(*)", 6),
        ({"weight": "700,850,1000,690,1400,600"}, "max(weight_g)", 1400),
        ({"date": [day[2:] for day in DAYS]}, "max(date)", "2024-04-14"),
        (
            {"date": None, "yr": [24] * 6, "doy": "104,104,104,105,105,105"},
            "max(date)",
            "2024-04-14",
        ),
        (
            {"date": None, "Month": ["Apr"] * 6, "Day": "13,13,13,14,14,14"},
            "min(date)",
            "2024-04-13",
        ),
    ],
)
def test_what_is_plain_is_read_unasked(command, blank, write, columns, query, expected):
    command("import", blank, write(table(**columns)))
    assert sql(blank, f"SELECT {query} FROM catch") == [(expected,)]


AGENCY = table(
    date=None,
    species=None,
    length_in=None,
    When=["4/5/2024"] * 3 + ["4/6/2024"] * 3,
    Code="334,334,131,334,334,131",
    Sz="409,437,665,409,521,696",
    Ripe="y,n,y,y,n,n",
    Anchor="0451,0452,,0451,0454,",
)
ANSWERS = [
    *("--date-order", "mdy", "--map", "Code=species", "--map", "Sz=length_mm"),
    *("--code", "species:334=WAE", "--code", "species:131=northern pike"),
    *("--map", "Anchor=tag", "--map", "Ripe=own"),
]


def test_every_question_comes_at_once_with_samples(command, blank, write):
    text = AGENCY.replace("Code", "Spp code")
    refusal = command("import", blank, write(text), refused=True)
    questions = {one["column"]: one for one in refusal["questions"]}
    assert set(questions) == {"When", "Spp code", "Sz", "Ripe", "Anchor"}
    assert {one["file"] for one in questions.values()} == {"table.csv"}
    assert "409, 437, 665" in questions["Sz"]["message"]


def test_a_recipe_answers_for_the_agencys_next_file(command, blank, path, write):
    command("import", blank, write(AGENCY), *ANSWERS, "--save-recipe", "Our DNR")
    without_a_column = "\n".join(line.rpartition(",")[0] for line in AGENCY.splitlines())
    command("import", path, write(without_a_column.replace("4/6", "4/7")), "--recipe", "our dnr")
    assert sql(path, "SELECT date, species, length_mm, fish_own FROM catch ORDER BY 3 DESC")[0] == (
        *("2024-04-07", "NOP", 696, '{"ripe":false}'),
    )
    assert (
        "This laptop has Our DNR"
        in command("import", path, write(AGENCY), "--recipe", "x", refused=True)["error"]
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--where", "Lake=Alder"], "no column “Lake”"),
        (["--where", "species=YEP"], "No row has species “YEP”. The values are WAE"),
        (["--code", "116=SMB"], "FIELD:CODE=MEANING"),
        (["--code", "specis:116=SMB"], "“specis” is not a field"),
        (["--kind", "other.csv=lifts"], "no table “other.csv”"),
        (["--save-recipe", "../up"], "cannot name a recipe"),
    ],
)
def test_a_misspelt_option_is_refused(command, blank, write, flags, words):
    assert words in command("import", blank, write(table()), *flags, refused=True)["error"]
    assert sql(blank, "SELECT count(*) FROM fish") == [(0,)]


LIFTS = (
    "Visit,Lake,Date,Net,Nights\n"
    "7,Alder,2024-04-13,A,1\n8,Alder,2024-04-13,A,2\n9,Birch,2024-04-14,B,1\n"
)
FISH = "Visit,Species,Length\n7,YEP,8\n7,YEP,9\n9,YEP,7\n"
JOINED = "SELECT nights, count(species) FROM catch GROUP BY lift_id ORDER BY 1"


@pytest.mark.parametrize("key", ["Visit", "Parent"])
def test_choosing_a_lake_among_the_lifts_chooses_their_fish(command, blank, write, key):
    files = write(LIFTS, "a.csv"), write(FISH.replace("Visit", key), "b.csv")
    result = command("import", blank, *files, "--where", "Lake=Al*", "--set", "species=WAE")
    assert (sql(blank, JOINED), result["rejected"]) == ([(1, 2), (2, 0)], [])


def test_fish_can_come_after_their_lifts(command, blank, write):
    lifts = write(LIFTS.replace("Visit", "lift_key"), "a.csv")
    command("import", blank, lifts, "--where", "Lake=Alder")
    (problem,) = command(
        "import", blank, write(FISH.replace("Visit", "Set key")), "--skip-bad-rows"
    )["rejected"]
    assert (problem["row"], problem["message"]) == (4, "The survey has no lift “9”.")
    assert sql(blank, JOINED) == [(1, 2), (2, 0)]


def test_a_catch_with_a_column_for_each_species(command, blank, write):
    text = (
        "date,site,Walleye,Lake trout,Total\n"
        "2024-04-13,A,2,0,2\n2024-04-13,A,0,0,0\n2024-04-14,A,1,30,31\n"
    )
    command("import", blank, write(text))
    assert sql(
        blank, "SELECT species, sum(count), count(DISTINCT lift_id) FROM catch GROUP BY 1"
    ) == [
        (None, None, 1),
        ("LAT", 30, 1),
        ("WAE", 3, 2),
    ]


TRIPS = "SELECT count(*), sum(party_size), sum(whole_party) FROM interview"
KEPT = (
    "SELECT code, sum(harvested), sum(released) FROM interview_catch "
    "JOIN species ON species.id = species_id GROUP BY 1"
)


@pytest.mark.parametrize(
    "text",
    [
        "Interview,Date,Anglers,Hours,Species,Kept,Released\n1,2024-06-03,2,3,WAE,2,1\n"
        "1,2024-06-03,2,3,YEP,5,0\n2,2024-06-03,3,2,,,\n",
        "Interview,Date,Anglers,Hours,Species,Fate,Qty\n1,2024-06-03,2,3,WAE,Kept,2\n"
        "1,2024-06-03,2,3,WAE,Released,1\n1,2024-06-03,2,3,YEP,Kept,5\n2,2024-06-03,3,2,,,\n",
        "Date,Anglers,Hours,Harvest,WAE caught,WAE kept,YEP kept\n2024-06-03,2,3,7,3,2,5\n"
        "2024-06-03,3,2,0,0,0,0\n",
        "Date,Anglers,Hours,Species 1,Kept 1,Rel 1,Species 2,Kept 2\n2024-06-03,2,3,WAE,2,1,YEP,5\n"
        "2024-06-03,3,2,,,,,\n",
        "Date,Anglers,Angler hours,Kept,,Released,\n,,,Walleye,Perch,Walleye,Perch\n"
        "2024-06-03,2,6,2,5,1,\n2024-06-03,3,6,,,,\n",
        "Date,Anglers,StartHH,StartMM,StopHH,StopMM,WAE_K,WAE_R,YEP_K\n2024-06-03,2,6,5,9,5,2,1,5\n"
        "2024-06-03,3,14,30,16,30,0,0,0\n",
    ],
    ids=["long", "by fate", "wide", "numbered", "two rows of headings", "split times"],
)
def test_parties_as_they_are_recorded(command, blank, write, text):
    result = command("import", blank, write(text), "--rows-are", "parties")
    assert sql(blank, TRIPS) == [(2, 5, 2)]
    assert sql(blank, KEPT) == [("WAE", 2, 1), ("YEP", 5, 0)]
    assert result["reconciliation"]["angler_hours"] == 12


def test_creel_that_would_be_misread_is_asked_about(asked):
    assert asked("date,start,end\n2024-06-03,6.30,9.45\n") == {"start": "--times clock"}
    assert asked("date,start,end,kept\n2024-06-03,6:30,9:45,2\n") == {None: ""}
    anglers = asked("date,time,boat anglers\n2024-06-03,9:00,12\n")
    assert "--code mode:boat=shore" in anglers["boat anglers"]


@pytest.mark.parametrize(
    ("column", "text", "kept"),
    [
        ("length_in", "none", None),
        ("length_in", "19.9*", 19.9),
        ("length_in", "-99", None),
        ("length_in", "#DIV/0!", None),
        ("sex", "Q", "U"),
        ("weight_g", "heavy", None),
        ("age", "old", None),
        ("tag_applied", "651*", "651"),
        ("tag_applied", "forgot", None),
    ],
)
def test_an_odd_cell_costs_only_itself(command, blank, write, column, text, kept):
    usual = {"length_in": 16, "sex": "M", "weight_g": 700, "age": 4, "tag_applied": "65{}"}[column]
    cells = [text, *(str(usual).format(n) for n in range(2, 7))]
    result = command("import", blank, write(table(**{column: cells})))
    query = f"SELECT {column}, comment FROM catch WHERE comment != ''"
    ((value, comment),) = sql(blank, query)
    assert (result["added"], value) == (6, kept)
    assert text in comment


def test_an_error_in_a_workbook_is_no_blank(command, blank, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["date", "site", "species", "tag"],
        [DAYS[0], "#REF!", "WAE", 1],
        [DAYS[0], "A", "WAE", "#N/A"],
    ):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    rejected = command("import", blank, tmp_path / "book.xlsx", refused=True)["rejected"]
    assert [(one["row"], one["column"]) for one in rejected] == [(2, "site"), (3, "tag")]


def test_a_pit_code_that_excel_shortened_is_the_same_tag(command, blank, write):
    tags = "989.001000474440,,,989.00100047444,,"
    assert command("import", blank, write(table(PIT=tags)))["reconciliation"]["recaptures"] == 1
    assert sql(blank, "SELECT tag_seen FROM fish WHERE tag_seen NOT NULL") == [
        ("989.001000474440",)
    ]


def test_skipping_bad_rows_says_how_many_had_marks(command, blank, write):
    text = table(length_in="161,172,18.3,161,20.5,15.6", tag="1,2,3,1,4,5", recap="0,0,0,1,0,0")
    result = command("import", blank, write(text + "\nTotal,,,,1"), "--skip-bad-rows")
    assert "2 newly marked and 1 recaptured fish" in result["notes"][0]
    (rows,) = result["reconciliation"]["tables"]
    assert rows["outcomes"] == {"rejected": 3, "added": 3, "totals or repeated headings": 1}


def test_many_like_rows_make_one_note(command, blank, write):
    rows = "".join(f"2024-04-13,Minnow {n},found dead\n" for n in range(40))
    text = f"date,species,comment\n{rows}"
    notes = command("import", blank, write(text), "--add-species")["notes"]
    assert len(notes) <= 7
    assert notes[0].startswith("Check: ")


def test_a_key_that_the_user_names_joins_fish_that_have_their_own_dates(command, blank, write):
    lifts = write("ID,date,site,nights\n1,2024-04-13,A,2\n2,2024-04-14,B,2\n", "lifts.csv")
    fish = write(table(Hol="1,1,1,2,2,2"), "fish.csv")
    flags = ("--map", "Hol=lift_key", "--kind", "lifts.csv=lifts")
    totals = command("import", blank, lifts, fish, *flags)["reconciliation"]
    assert (totals["lifts"], totals["net_nights"]) == (2, 4)
