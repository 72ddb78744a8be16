"""The whole program in a real window, worked from outside."""

import datetime as dt
import random

import pytest

from tests.support import record, sql

# Legal walleyes, by hand. Day 1: C 8. Day 2: C 7 with one dead unmarked, R 2, M 8. Day 3: C 6, R 3
# with one lost tag and one death, M 12. N = (7 x 64 + 6 x 144) / (2 x 8 + 3 x 12) = 25.23.
# s2 = (4/7 + 9/6 - 52^2/1312) / 2 = 0.005227, SE = 0.001996, and t = 4.303: 20.74 to 32.21.
DAYS = [
    ["165+", "172+", "210-", "150+", "184+", "161+", "140+", "193-", "198+"],
    ["165+/501", "177+", "169+", "202-", "211-/503", "155+", "188+d"],
    ["158+/508", "173+", "184+/", "177+/509d", "191-", "166+"],
]
TYPO = "158+t508"  # the first day's last fish, as it should have been typed
# The headline is the likelihood's: a search over N finds its top at 24.9, and 16.2 to 55.8.
ANSWER = "Legal: 15.0 in and over. 25. 95%: 16 to 56. "


def test_three_days_by_keyboard_alone(start):
    program = start()
    program.keys("ctrl+n")
    program.type("Test Lake\t900\t2024-04-13\t2024-04-30\nNorth\tA\t501\t599\n")
    program.sees("Test Lake 2024")
    program.keys("ctrl+l")
    program.type("F01\t")
    for day, lines in enumerate(DAYS, 13):
        program.type(f"2024-04-{day}\n" + "\n".join(lines) + "\n")
        if day == 13:
            program.keys("Down Return ctrl+a")
            program.type(f"{TYPO}\n")
        program.sees(f"F01 on Apr {day}: {len(lines)} fish")
        program.keys("ctrl+f Return" + " Return" * (day < 15))
    program.keys("ctrl+3 F3")
    assert ANSWER in program.sees("95%")


def test_three_days_by_touch_alone(start):
    def keypad(line):
        names = {"+": "Male", "-": "Female", "/": "Recap", "d": "Dead", "t": "Tag"}
        program.tap(*(names.get(key, key) for key in line), "Enter")

    program = start()
    program.tap("New survey", "Keyboard", "Shift", *"Mud", "Next", *"north")
    program.tap("First reward tag", *"501", "Next field", *"599", "Create", "New lift", *"f1")
    for day, lines in enumerate(DAYS):
        program.tap("Next field", *str(dt.date.today() + dt.timedelta(day)), "Enter fish")
        if "Save anyway" in program.screen()["spots"]:  # the days run into a new year
            program.tap("Save anyway")
        for line in lines:
            keypad(line)
        if day == 0:
            program.tap("Edit", *["⌫"] * len("198+ t508"))
            keypad(TYPO)
        program.tap(
            "Finish lift",
            "Finish",
            *["Lift this net", "Site (choose, or type a new name)"] * (day < 2),
        )
    program.tap("End of day", "Estimate")
    assert ANSWER in program.sees("95%")


def test_the_fastest_typing_is_saved_in_order_and_survives_kill_9(start, demo_path):
    chance = random.Random(1)
    lengths = [chance.randrange(100, 300) for _ in range(400)]
    query = "SELECT length / 254 FROM fish ORDER BY entered"
    before = sql(demo_path, query)
    program = start(demo_path)
    title = next(line for line in program.sees("F03 on").split("\n") if line.startswith("F03 on"))
    count = int(title.split()[-2]) + len(lengths)
    program.type("".join(f"{length}+\n" for length in lengths), delay=0)
    program.sees(f"F03 on Apr 29: {count} fish")
    program.kill()
    assert sql(demo_path, query) == before + [(length,) for length in lengths]
    again = start()
    again.type("165+\n")
    again.sees(f"F03 on Apr 29: {count + 1} fish")


def creel_rows(path):
    return sql(
        path,
        """SELECT party_size, start, "end", harvested, tag_seen FROM interview i
        LEFT JOIN interview_catch c ON c.interview_id = i.id
        LEFT JOIN creel_fish f ON f.interview_id = i.id ORDER BY i.entered""",
    )


@pytest.mark.parametrize("by_touch", [False, True])
def test_two_parties_of_anglers(start, survey, by_touch):
    record(survey, 13, "165+")
    survey.close()
    program = start(survey.path)
    names = {"+": "Kept", "/": "Tag or clip", "\n": "Enter"}

    def enter(keys):
        program.tap(*(names.get(key, key) for key in keys)) if by_touch else program.type(
            keys, delay=80
        )

    program.tap("Creel", "Interviews") if by_touch else program.keys("ctrl+2 alt+i")
    program.sees("How many anglers?")
    no_catch = "2\n630\n1415\n\n\n"
    assert len(no_catch) <= 15
    enter(no_catch + "3\n700\n1430\n\n1+166/4401")
    program.sees("Tagged at F01 on Apr 13: 16.5 in male walleye")
    enter("\n")
    program.sees("16.6 in kept, tag 04401")
    program.kill()
    program = start()
    program.sees("Angler 2 of 3")
    enter("\n")
    if "NOT SAVED" in program.screen()["text"]:  # today is outside the walleye season
        program.tap("Save anyway") if by_touch else program.keys("F12")
    enter("\n")
    program.sees("How many anglers?")
    assert creel_rows(survey.path) == [
        *[(2, 390, 855, None, None)] * 2,
        (3, 420, 870, None, None),
        (3, 420, 870, 1, "04401"),
        (3, 420, 870, None, None),
    ]
