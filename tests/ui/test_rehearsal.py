"""A lake's whole year on two laptops, in real windows, by the keyboard and from an empty start."""

import datetime as dt
import re

from tests.support import pdf_pages, sql

TODAY = dt.date.today()
DAYS = [TODAY - dt.timedelta(ago) for ago in (70, 69, 68)]
# By hand: C is 6, 6, 6; R is 0, 2, 3; M is 0, 6, 10. N = (6 x 36 + 6 x 100) / (12 + 30) = 19.4.
# Then M is 13, and the clerk examines 4 fish, 3 of them marked: N = 14 x 5 / 4 = 17.5.
NORTH = [
    ["165+s", "182+s", "210-s"],
    ["165+/501", "170+", "175+"],
    ["190+/701", "182+/502", "168+"],
]
SOUTH = [["190+", "200-", "172+"], ["200-/702", "177+", "186+"], ["172+/703", "169+", "174+"]]


def net(program, site, catches, mistake):
    program.keys("ctrl+1 ctrl+l")
    program.type(f"{site}\t")
    for day, lines in zip(DAYS, catches, strict=True):
        program.type(f"{day}\n")
        if day == DAYS[0]:
            mistake()
        for line in lines:
            program.type(f"{line}\n")
            if line == "190+/701":  # the other crew's fish, which this laptop cannot know yet
                program.sees("crew South's series")
                program.keys("F12")
        program.sees(f": {len(lines)} fish")
        program.keys("ctrl+f Return" + " Return" * (day < DAYS[-1]))


def test_from_a_new_lake_to_the_season_report(start, tmp_path):
    north, stick = start(), tmp_path / "south.fishdb"
    north.keys("ctrl+n")
    north.type(f"Mud Lake\t900\t{DAYS[0]}\t{DAYS[-1]}\nNorth\tA\t501\t599\n")
    north.sees("Mud Lake")
    north.keys("ctrl+3 F8 h")
    north.type("South\t701\t799")
    north.choose_file("Return", stick)
    north.sees("south.fishdb")
    north.keys("Escape")

    def slipped_decimal():
        north.type("1650+\n")
        north.sees("Was it 16.5 in?")
        north.keys("Delete")

    def wrong_fish():
        south.type("120-\n")
        south.sees(": 1 fish")
        south.keys("ctrl+z")

    net(north, "F01", NORTH, slipped_decimal)
    north.sees("Backed up and verified")
    north.kill()
    south = start(stick, laptop="south")
    net(south, "F07", SOUTH, wrong_fish)
    south.sees("Backed up and verified")
    south.kill()

    north = start()
    north.keys("ctrl+3 F8")
    north.choose_file("f", stick)
    north.sees("Merge?")
    north.keys("Return")
    north.sees("Nothing to settle")
    north.keys("Return")
    north.sees("nothing to settle")
    north.keys("ctrl+s Return")
    north.sees("Signed off")
    north.keys("F3")
    north.sees("Legal: 15.0 in and over. 19.")
    north.keys("F7")
    north.choose_file("r", tmp_path / "day.pdf")
    north.sees("Wrote")
    assert "Mud Lake" in pdf_pages(tmp_path / "day.pdf")[0]

    north.keys("ctrl+2 alt+p ctrl+n Tab")
    north.type(f"{TODAY - dt.timedelta(6)}\t{TODAY + dt.timedelta(6)}\n")
    north.keys("alt+d ctrl+n Return alt+c F1 F1 Return alt+i")
    north.type("1\n630\n1415+\n4+\n169/501\n186/502\n194/701\n220\n\n", delay=40)
    if "NOT SAVED" in north.screen()["text"]:  # today is outside the walleye season
        north.keys("F12")
    north.sees("How many anglers?")

    north.keys("ctrl+4 ctrl+n")
    north.type(f"501\t{TODAY}\t\t\t\tA. Angler\t1 Shore Rd\n702\t{TODAY}\n")
    north.sees("Saved the return of tag 702")
    north.keys("Escape l")
    north.choose_file("Return", tmp_path / "post.pdf")
    north.sees("1 letter and 1 voucher")
    for reader in ("Ann", "Bo"):
        north.keys("F5")
        north.sees("Samples:")
        north.tap("Reader")
        north.keys("ctrl+a")
        north.type(f"{reader}\n4\n5\n7\n", delay=40)
        north.sees("North-003: age 7")
    north.sees("3 agreed")
    north.keys("F10")
    north.choose_file("r", tmp_path / "season.pdf")
    north.sees("season.pdf")

    report = " ".join(pdf_pages(tmp_path / "season.pdf"))
    assert re.search(r"Legal Single census.*? 18 \(", report)
    assert "4 of 13 reward tags" in report
    assert "weighted mean length" in report
    assert sql(next(tmp_path.rglob("surveys/*.fishdb")), "SELECT count(*) FROM fish") == [(18,)]
