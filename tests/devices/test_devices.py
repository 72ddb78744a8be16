import contextlib
from functools import reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldapp.devices import profiles
from fieldapp.devices.gps import Gps
from fieldapp.devices.profiles import DEFAULTS, DeviceValue, Profile
from fieldapp.errors import InputError


def sentence(body):
    return f"${body}*{reduce(int.__xor__, body.encode()):02X}"


def gga(second=0, quality=1, position="4627.360,N,08805.280,W", strength="08,0.9"):
    return sentence(f"GPGGA,1200{second:02d},{position},{quality},{strength},480.0,M,-34.0,M,,")


@pytest.fixture
def gps():
    receiver = Gps(lambda: receiver.now)
    receiver.now = 0
    receiver.hear(gga())
    return receiver


def test_a_fix_is_in_decimal_degrees_with_its_age_and_quality(gps):
    gps.now = 2
    assert gps.status == "46.456, -88.088: 2 s old (GPS, 8 satellites, HDOP 0.9)."


def test_an_old_fix_is_not_used_even_if_the_receiver_keeps_repeating_it(gps):
    gps.now = 6
    gps.hear(gga())
    assert (gps.fix, "too old" in gps.status) == (None, True)
    gps.hear(gga(6))
    assert gps.fix


@pytest.mark.parametrize(
    "line",
    [
        gga(1, 0),
        gga(1, 6),
        gga(1, 1, ",,,"),
        sentence("GNRMC,120001,V,4627.360,N,08805.280,W,0,0,130424,,,N"),
    ],
)
def test_an_invalid_fix_withdraws_the_last(gps, line):
    gps.hear(line)
    assert gps.fix is None


def test_quality_9_is_a_good_fix(gps):
    gps.hear(gga(1, quality=9))
    assert gps.fix.quality.startswith("WAAS")


@pytest.mark.parametrize("strength", ["03,50.0", "03,2.0", "09,10.1"])
def test_a_weak_fix_is_not_used_even_when_an_rmc_sentence_repeats_it(gps, strength):
    gps.hear(gga(1, strength=strength))
    gps.hear(sentence("GNRMC,120001,A,4627.360,N,08805.280,W,0,0,130424,,,A"))
    assert (gps.fix, "too weak" in gps.status) == (None, True)
    gps.hear(gga(2, strength="04,10.0"))
    assert gps.fix


@pytest.mark.parametrize(
    ("kind", "line", "reading"),
    [
        ("Big Fin DCS", "%t,0#%l,265#", DeviceValue(length=26500)),
        ("Allflex", "LA 982 000001088420", DeviceValue(tag="982000001088420")),
        ("Allflex", "LA 00000 0 982 000001088420", DeviceValue(tag="982000001088420")),
        (
            "Biomark HPR",
            "20-07-2012 11:46:28 01 TAG 3DD.003BA20748",
            DeviceValue(tag="3DD.003BA20748"),
        ),
        ("Biomark HPR", "26-07-2012 15:50:03 01 TAG *3D6.000AC95916", None),
        ("Oregon RFID", "0000_000000000881", DeviceValue(tag="0000_000000000881")),
        ("Oregon RFID", "0900_226000123456", DeviceValue(tag="900226000123456")),
        ("Older tags", "7f7d0b5a21", DeviceValue(tag="7F7D0B5A21")),
    ],
)
def test_the_ready_profiles(kind, line, reading):
    ready = profiles.READY["board"] | profiles.READY["reader"]
    (profile,) = [one for name, one in ready.items() if name.startswith(kind)]
    assert profiles.read_line(line, profile) == reading


def test_a_bad_checksum_is_passed_over(gps):
    gps.hear(gga(1).replace("4627", "4727"))
    assert gps.fix.latitude == 46.456


@pytest.mark.parametrize(
    ("device", "line", "reading"),
    [
        ("board", "419", DeviceValue(length=41900)),
        ("board", "16.5 IN", DeviceValue(length=41910)),
        ("board", "BATTERY 87", None),
        ("reader", "04-13-2024 08:15:00 TAG 3e7.1cbe991a14", DeviceValue(tag="3E7.1CBE991A14")),
        ("reader", "999_123456789012", DeviceValue(tag="999123456789012")),
        ("reader", "9991234567890123456", None),
    ],
)
def test_the_usual_profiles(device, line, reading):
    assert profiles.read_line(line, DEFAULTS[device]) == reading


FIELDS = st.lists(
    st.sampled_from(["", "1", "A", "N", "W", "4627.360", "99999.9", "-1", "x", "120000", "nan"]),
    max_size=15,
)


@settings(max_examples=600)
@given(
    st.text(max_size=30)
    | st.builds(
        lambda kind, fields: sentence(",".join([kind, *fields])),
        st.sampled_from(["GPGGA", "GNRMC", "XXGGA"]),
        FIELDS,
    ),
    st.text("()?P<>lengthag.*+[]\\d", max_size=8),
)
def test_device_parsers_raise_only_their_own_errors(line, pattern):
    gps = Gps()
    readings = [profiles.read_line(line, DEFAULTS[device]) for device in ("board", "reader")]
    gps.hear(line)
    with contextlib.suppress(InputError):
        readings.append(
            profiles.read_line(line, Profile(pattern=f"(?P<length>.*){pattern.replace('[', '')}"))
        )
    assert gps.fix is None or abs(gps.fix.latitude) <= 90
    assert all(reading is None or reading.tag or reading.length >= 0 for reading in readings)
