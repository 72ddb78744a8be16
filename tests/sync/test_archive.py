import contextlib
import select
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from db.errors import StorageError
from db.records import Fish
from fieldapp.sync.archiving import sync
from tests import agency
from tests.parties import save_interview
from tests.postgres import PASSWORD
from tests.results.compared_lakes import write_lake
from tests.support import alter_bytes, as_format_1, contents, lengths, record

psycopg = pytest.importorskip("psycopg", reason="the archive extra is not installed")


def query(url, text):
    with psycopg.connect(url) as link:
        return link.execute(text).fetchall()


def test_push_list_query_and_fetch(url, demo_path, path, command, tmp_path):
    assert command("archive", "list", url) == {"surveys": []}
    assert [command("sync", each, url)["pushed"] for each in (demo_path, path, demo_path)] == [
        1,
        1,
        0,
    ]
    assert [(e["lake"], e["year"]) for e in command("archive", "list", url)["surveys"]] == [
        ("Demo Lake", 2025),
        ("Test Lake", 2024),
    ]
    by_lake = (
        "SELECT lake, sum(number) FROM fieldapp.fish JOIN fieldapp.survey USING (survey_id) "
        "GROUP BY 1"
    )
    assert query(url, by_lake) == [("Demo Lake", command("summary", demo_path)["fish"])]
    command("archive", "fetch", url, "demo lake 2025", tmp_path / "nameless.fishdb")
    assert query(url, "SELECT count(*) FROM fieldapp.contact") == [(0,)]
    assert b"Demo Road" not in (tmp_path / "nameless.fishdb").read_bytes()
    assert command("season", tmp_path / "nameless.fishdb") == command("season", demo_path)
    assert command("sync", demo_path, url, "--with-names")["pushed"] == 1
    command("archive", "fetch", url, "demo lake 2025", tmp_path / "fetched.fishdb")
    assert contents(tmp_path / "fetched.fishdb") == contents(demo_path)
    assert (
        "no surveys"
        in command("archive", "fetch", url, "Mud 2020", tmp_path / "x", refused=True)["error"]
    )


def test_a_namesake_is_not_joined_unasked(url, path, command, tmp_path):
    command("sync", path, url)
    for name, option, surveys in (("b", "--join", 1), ("c", "--separate", 2)):
        command("new", tmp_path / name, "--lake", "Test Lake", "--year", 2024)
        assert "created separately" in command("sync", tmp_path / name, url, refused=True)["error"]
        command("sync", tmp_path / name, url, option)
        assert len(command("archive", "list", url)["surveys"]) == surveys


def test_a_namesake_of_the_other_kind_of_length_is_not_joined(url, command, tmp_path):
    for name, protocol in (("total", "metric-clip-only"), ("fork", "metric-two-event")):
        command("new", tmp_path / name, "--lake", "Lake", "--year", 2024, "--protocol", protocol)
    command("sync", tmp_path / "total", url)
    refusal = command("sync", tmp_path / "fork", url, "--join", refused=True)["error"]
    assert "measures total length, but this survey measures fork length" in refusal


def test_two_laptops_at_once_converge(url, pair):
    for day in (14, 15, 16):
        for n, laptop in enumerate(pair):
            record(laptop, day, f"1{day - 14}{n}", site=f"S{n}")
            first = next(fish for fish in laptop.store.all(Fish) if fish.tag_applied)
            laptop.commit("edit", [first._replace(comment=f"{day} {n}")])
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda laptop: sync(laptop, url), pair))
    for laptop in pair:
        sync(laptop, url)
    assert contents(pair[0].path) == contents(pair[1].path)
    archived = query(url, "SELECT id, comment FROM fieldapp.fish")
    assert (len(archived), set(archived)) == (
        8,
        {(f.id, f.comment) for f in pair[0].store.all(Fish)},
    )
    assert query(url, "SELECT count(*) FROM fieldapp.conflict") == [(1,)]


@contextlib.contextmanager
def cut_after(limit, port):
    """A relay on loopback that drops its one connection after so many bytes."""

    def relay():
        with listener.accept()[0] as near, socket.create_connection(("127.0.0.1", port)) as far:
            passed = 0
            while passed < limit and (ready := select.select([near, far], [], [], 20)[0]):
                if not (data := ready[0].recv(min(4096, limit - passed))):
                    break
                (far if ready[0] is near else near).sendall(data)
                passed += len(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(20)
        thread = threading.Thread(target=relay)
        thread.start()
        yield listener.getsockname()[1]
        thread.join()


def test_a_connection_cut_midway_converges_on_retry(url, server, pair):
    a, b = pair
    record(b, 14, *(f"{100 + n}" for n in range(40)))
    record(a, 15, *(f"{100 + n}" for n in range(40)))
    sync(b, url)
    cuts = 0
    for limit in range(500, 10**6, 4000):
        with cut_after(limit, server) as port:
            try:
                sync(
                    a,
                    f"{url.replace(f':{server}/', f':{port}/')}?sslmode=disable&gssencmode=disable",
                )
                break
            except StorageError as error:
                cuts += 1
                assert "Nothing is lost" in str(error)
        assert query(url, "SELECT count(*) FROM fieldapp.fish")[0][0] in (42, 82)
    sync(b, url)
    assert cuts > 10
    assert contents(a.path) == contents(b.path)
    assert len(a.store.all(Fish)) == 82


def test_the_password_is_never_stored_or_shown(url, path, command, tmp_path):
    command("sync", path, url)
    for wrong in (
        url.replace(PASSWORD, "wrong-secret"),
        url.replace("postgresql", "x"),
        url.replace(PASSWORD, "a@wrong-secret"),
    ):
        message = command("sync", path, wrong, refused=True)["error"]
        assert "wrong-secret" not in message
        assert PASSWORD not in message
    assert not [
        p for p in tmp_path.rglob("*") if p.is_file() and PASSWORD.encode() in p.read_bytes()
    ]


def alter(url, *statements):
    with psycopg.connect(url) as link:
        for statement in statements:
            link.execute(statement)


AS_FORMAT_1 = ("ALTER TABLE fieldapp.change DROP digest", "UPDATE fieldapp.format SET version = 1")
LOSE_A_FISH = (
    "DELETE FROM fieldapp.revision WHERE data LIKE '%41910%'",
    "DELETE FROM fieldapp.fish WHERE length = 41910",
)
ALTER_A_FISH = ("UPDATE fieldapp.revision SET data = replace(data, '41910', '41920')",)


@pytest.mark.parametrize("harm", [LOSE_A_FISH, ALTER_A_FISH, LOSE_A_FISH + AS_FORMAT_1])
def test_a_gap_in_the_archive_is_named_and_a_good_copy_mends_it(url, pair, command, tmp_path, harm):
    sync(pair[0], url)
    alter(url, *harm)
    early, late = tmp_path / "early.fishdb", tmp_path / "late.fishdb"
    fetched = command("archive", "fetch", url, "Test Lake 2024", early)
    assert ("add 16.5 in male walleye" in str(fetched["missing"]), lengths(early)) == (True, [14])
    assert "Not whole in the archive" in str(command("sync", early, url)["notes"])
    assert "Repaired 1 change in the archive." in sync(pair[1], url).merged.notes
    assert query(url, "SELECT length FROM fieldapp.fish ORDER BY 1") == [(35560,), (41910,)]
    assert command("sync", early, url)["missing"] == []
    command("archive", "fetch", url, "Test Lake 2024", late)
    assert contents(early) == contents(late) == contents(pair[0].path)


def test_an_archive_of_format_1_is_fetched_from_and_synced_with(url, demo_path, command, tmp_path):
    command("sync", demo_path, url)
    alter(url, *AS_FORMAT_1)
    assert command("archive", "fetch", url, "Demo Lake 2025", tmp_path / "new")["missing"] == []
    synced = command("sync", as_format_1(demo_path), url)
    assert (synced["pushed"], synced["pulled"], synced["notes"]) == (0, 0, [])
    assert query(url, "SELECT count(*) FROM fieldapp.change WHERE digest IS NULL") == [(0,)]


def test_a_damaged_survey_is_mended_from_the_archive_and_never_harms_it(url, pair, command):
    a, b = pair
    sync(b, url)
    a.close()
    alter_bytes(a.path, b":41910", b":41930")
    assert command("sync", a.path, url)["pushed"] == 0
    assert contents(a.path) == contents(b.path)


def test_a_nul_is_named_and_does_not_block_a_sync(url, pair):
    a, b = pair
    fish = next(one for one in a.store.all(Fish) if one.tag_applied)
    a.commit("edit \0", [fish._replace(comment="torn\0fin")])
    assert "NUL character, and show a mark for it in Walleye 16.5" in sync(a, url).merged.notes[0]
    sync(b, url)
    assert b.store.get(Fish, fish.id).comment == "torn\0fin"
    assert ("torn\ufffdfin",) in query(url, "SELECT comment FROM fieldapp.fish")


def test_personal_answers_go_only_when_they_are_allowed_to(url, tmp_path, command):
    protocol = 'unit = "in"\n[fields.interview.phone]\ntype = "text"\npersonal = true\n'
    with agency.opened(tmp_path, protocol) as survey:
        save_interview(survey, own='{"phone":"555-0100"}')
    assert "personal answers (Phone)" in command("sync", survey.path, url, refused=True)["error"]
    assert command("archive", "list", url) == {"surveys": []}
    command("sync", survey.path, url, "--with-personal-answers")
    assert query(url, "SELECT own FROM fieldapp.interview") == [('{"phone":"555-0100"}',)]


def test_compare_takes_every_year_of_the_lake_from_the_archive(blank, tmp_path, command, url):
    ours = write_lake(blank, tmp_path / "2024.fishdb", year=2024)
    for lake, year in (("Lake", 2020), ("Other", 2021)):
        command("sync", write_lake(blank, tmp_path / f"{year}.fishdb", lake=lake, year=year), url)
    found = command("compare", ours, "--archive", url)
    assert [one["title"] for one in found["surveys"]] == ["Lake 2020", "Lake 2024"]
    found = command("compare", "--archive", url, "--lake", "other", "--lake", "Lake 2020")
    assert [one["title"] for one in found["surveys"]] == ["Other 2021", "Lake 2020"]
    refusal = command("compare", "--archive", url, "--lake", "Nowhere", refused=True)
    assert refusal["error"].endswith("It has Lake and Other.")
