"""Positions from NMEA 0183 sentences. A fix that is old, or has been withdrawn, is never given."""

import time
from collections.abc import Callable
from typing import NamedTuple, TypeGuard

from fieldapp.devices import LONGEST_LINE

FRESH_SECONDS = 5
_SENTENCE_TYPE = slice(3, 7)  # "GGA," in "$GPGGA,"
# A position that was reckoned, typed in or simulated is no fix. GGA says which by a number,
_TRUSTED_QUALITIES = {1: "GPS", 2: "differential", 3: "PPS", 4: "RTK", 5: "RTK float", 9: "WAAS"}
# and RMC by a letter: estimated, manual, not valid or simulated.
_UNTRUSTED_MODES = ("E", "M", "N", "S")
_FEWEST_SATELLITES = 4  # with three, a receiver must guess its height
_LARGEST_HDOP = 10  # beyond this, a position may be out by more than a net's length


class GpsFix(NamedTuple):
    """A position in decimal degrees."""

    latitude: float
    longitude: float
    quality: str  # in words, for the status line
    heard_at: float  # by the clock that `Gps` was given


class Gps:
    """The latest position, from the lines that a receiver sends."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._fix: GpsFix | None = None
        self._receiver_time: object = None  # the time of day in the sentence that gave the fix
        self._why_no_fix = "No word from the GPS yet."
        self._weakness = ""  # of the last GGA sentence's fix, which an RMC sentence cannot mend

    def hear(self, line: str) -> None:
        """Take a line. Only a whole GGA or RMC sentence with a right checksum counts."""
        sentence = _parsed(line)
        if sentence is None:
            return
        latitude = getattr(sentence, "lat", None)
        longitude = getattr(sentence, "lon", None)
        receiver_time = getattr(sentence, "time", None)
        is_gga = line[_SENTENCE_TYPE] == "GGA,"
        quality = _gga_quality(sentence) if is_gga else self._rmc_quality(sentence)
        if is_gga:
            self._weakness = _weakness_of(sentence) if quality else ""
        if not (quality and _is_within(latitude, 90) and _is_within(longitude, 180)):
            self.lose("The GPS has no fix.")
        elif self._weakness:
            self.lose(f"The GPS fix is too weak to use: {self._weakness}.")
        elif receiver_time != self._receiver_time or not self._fix:
            self._fix = GpsFix(
                latitude=round(latitude, 6),
                longitude=round(longitude, 6),
                quality=quality,
                heard_at=self._clock(),
            )
            self._receiver_time = receiver_time
        else:  # a frozen receiver repeats its last sentence, which makes the fix no newer
            self._fix = self._fix._replace(quality=quality)

    def _rmc_quality(self, sentence: object) -> str | None:
        """Describe an RMC sentence's fix, or return None if it has none to trust."""
        is_active = getattr(sentence, "status", "") == "A"
        if not is_active or getattr(sentence, "posMode", "") in _UNTRUSTED_MODES:
            return None
        # RMC does not say how good a fix is, so what the last GGA said stands.
        return self._fix.quality if self._fix else "GPS"

    def lose(self, why: str) -> None:
        """Withdraw the fix. `why` is the status until there is another."""
        self._fix = None
        self._why_no_fix = why

    @property
    def fix(self) -> GpsFix | None:
        """The last fix, if it is still fresh."""
        fix = self._fix
        if fix and self._clock() - fix.heard_at <= FRESH_SECONDS:
            return fix
        return None

    @property
    def status(self) -> str:
        last = self._fix
        if last is None:
            return self._why_no_fix
        age = f"{self._clock() - last.heard_at:.0f} s old"
        if self.fix is None:
            return f"The last fix is {age}, too old to use."
        return f"{last.latitude}, {last.longitude}: {age} ({last.quality})."


def _parsed(line: str) -> object | None:
    """Return a GGA or RMC sentence as an object, which lacks any field that the line lacked."""
    # This is slow to import, and many laptops have no GPS.
    from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError

    if len(line) > LONGEST_LINE or line[_SENTENCE_TYPE] not in ("GGA,", "RMC,"):
        return None
    try:
        sentence: object = NMEAReader.parse(line.encode("ascii"), validate=1)
    except (NMEAParseError, NMEAMessageError, NMEATypeError, ValueError, IndexError, TypeError):
        return None
    return sentence


def _gga_quality(sentence: object) -> str | None:
    """Describe a GGA sentence's fix, or return None if it has none to trust."""
    kind = _TRUSTED_QUALITIES.get(getattr(sentence, "quality", 0))
    if kind is None:
        return None
    satellites = getattr(sentence, "numSV", "?")
    return f"{kind}, {satellites} satellites, HDOP {getattr(sentence, 'HDOP', '?')}"


def _weakness_of(gga: object) -> str:
    """Say why a fix is too poor for a net's position, if its sentence shows that it is."""
    satellites, hdop = getattr(gga, "numSV", None), getattr(gga, "HDOP", None)
    if isinstance(satellites, int) and satellites < _FEWEST_SATELLITES:
        return f"it has only {satellites} of the {_FEWEST_SATELLITES} satellites that it needs"
    if isinstance(hdop, float) and hdop > _LARGEST_HDOP:
        return f"its HDOP is {hdop:g}, and must be {_LARGEST_HDOP} or less"
    return ""


def _is_within(degrees: object, limit: int) -> TypeGuard[float]:
    return isinstance(degrees, float) and abs(degrees) <= limit
