"""A seeded simulation of netting a lake whose population is known."""

import datetime as dt
import math
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from db.records import Crew, Fish, Lift, Record, Site, Species, derived_id
from fieldapp.demo import spawning
from fieldapp.protocol import settings
from fieldapp.protocol.series import Series
from fieldapp.protocol.setup import OWN_CLIP, Setup
from fieldapp.protocol.species import is_legal
from fieldapp.protocol.units import INCHES
from fieldapp.survey.setup import create
from fieldapp.survey.setup.edit import new_series
from fieldapp.survey.setup.outline import shoreline_from_points

FIRST_DAY = dt.date(2025, 4, 21)
_MIDDLE_LATITUDE = 46.5
_MIDDLE_LONGITUDE = -88.1
_OPEN_NET = 2  # on the last day, this net is being lifted and the later ones are still set

_TAG_LOSS = 0.015  # the chance that a recaptured fish has lost its tag
_DEATHS = 0.008  # the chance that a fish dies in the net


class _Lengths(NamedTuple):
    """A normal distribution of lengths, in inches."""

    mean: float
    sd: float


class _Stock(NamedTuple):
    """A target species, in a lake where every fish is as likely to be netted as any other."""

    number: int
    netted_a_day: float  # as a share of the number
    male: _Lengths
    female: _Lengths


class _Spawners(NamedTuple):
    """A target species, in a lake with spawning runs. Its lengths are those of its `_Stock`."""

    number: int
    catchability: float  # the chance in a night, for a fish that is beside a net
    run: spawning.SpawningRun


class _Bycatch(NamedTuple):
    """A species that is netted but never marked."""

    mean_a_lift: float
    lengths: _Lengths


_STOCKS = {
    "WAE": _Stock(7500, netted_a_day=0.028, male=_Lengths(16.2, 1.9), female=_Lengths(19.4, 2.8)),
    "NOP": _Stock(1300, netted_a_day=0.03, male=_Lengths(21.0, 3.2), female=_Lengths(25.0, 4.0)),
    "SMB": _Stock(500, netted_a_day=0.008, male=_Lengths(14.5, 2.0), female=_Lengths(14.5, 2.0)),
}
# The walleyes are scaled to Lake Michigamme's 8,241 legal fish, 1,519 tags and 9 males to a female.
_WALLEYE_RUN = spawning.SpawningRun(female_arrival=(9, 3), female_stay=1.5)
_SPAWNERS = {
    "WAE": _Spawners(9700, catchability=0.1, run=_WALLEYE_RUN),
    "NOP": _Spawners(1300, catchability=0.04, run=spawning.MIXED),
    "SMB": _Spawners(500, catchability=0.008, run=spawning.MIXED),
}
_BYCATCH = {
    "YEP": _Bycatch(mean_a_lift=2.0, lengths=_Lengths(8.6, 1.5)),
    "WHS": _Bycatch(mean_a_lift=2.5, lengths=_Lengths(17.0, 2.0)),
    "RKB": _Bycatch(mean_a_lift=0.6, lengths=_Lengths(7.4, 1.2)),
}


@dataclass
class Animal:
    """A fish as it truly is in the lake. A `Fish` is the record of one capture of it."""

    length: float  # inches
    sex: str
    tag: str | None = None
    clipped: bool = False
    alive: bool = True
    growth: float = 1  # as a multiple of the mean


# The species code of each fish in a net, with its animal. Bycatch has none, as it is never marked.
_NetCatch = list[tuple[str, Animal | None]]


class Simulation:
    """Stocks a lake and nets it. `records` has the survey, and `legal` and `truth` the answer.

    `scale` multiplies the lake and its nets. The last day is left part way through.

    Unless `is_spawning`, every fish is as likely to be netted as any other, on every day,
    and `male_tenths` of them are male. In a spawning lake half are.
    """

    def __init__(
        self,
        seed: int = 3,
        days: int = 9,
        scale: float = 1,
        *,
        is_spawning: bool = False,
        male_tenths: int = 7,
    ) -> None:
        self._random = random.Random(seed)
        self._is_spawning = is_spawning
        self._sex_odds = None if is_spawning else (male_tenths, 10 - male_tenths)
        self._seed = seed
        self.records = _protocol_records(walleye_goal=round(1800 * scale))
        info = create.new_info(
            "Demo Lake",
            FIRST_DAY.year,
            acres=4200 * scale,
            first_day=FIRST_DAY,
            last_day=FIRST_DAY + dt.timedelta(max(days, 15)),
        )
        self._setup = Setup.of([info, *self.records])
        self._crews = [Crew(derived_id("crew", name.lower()), name) for name in ("North", "South")]
        self._series = self._issue_tags(10 ** math.ceil(math.log10(3000 * scale)))
        self._sites = self._place_sites(round(12 * scale))
        # Some sites catch more than others, all season long.
        self._site_weights = [self._random.lognormvariate(0, 0.45) for _ in self._sites]
        # Running totals of records, tags, measured bycatch and samples, each under its own key.
        self._counts: Counter[Any] = Counter()
        self.animals = {code: self._stock(code, scale) for code in _STOCKS}
        self._runs = self._start_runs(np.random.default_rng(seed)) if is_spawning else {}
        self.legal = {
            code: sum(is_legal(self._species(code), measured(a.length)) for a in animals)
            for code, animals in self.animals.items()
        }
        self.truth = (
            f"Simulated data. The lake truly held {self.legal['WAE']:,} legal walleyes and "
            f"{self.legal['NOP']:,} legal northern pike."
        )
        self.records += [info._replace(simulated=self.truth), *self._crews, *self._sites]
        if is_spawning:
            self.records.append(self._shoreline())
        self.records += [series.record for series in self._series.values()]
        for day in range(days):
            self._net(FIRST_DAY + dt.timedelta(day), is_last_day=day == days - 1)

    def _id(self) -> str:
        self._counts["records"] += 1
        return derived_id("simulated", self._seed, self._counts["records"])

    def _species(self, code: str) -> Species:
        return self._setup.species.named(code)

    def _issue_tags(self, size: int) -> dict[tuple[str, str], Series]:
        """Give each crew a series of each kind of tag, within its own block of `size` numbers."""
        series = {}
        first = size + 1
        for kind in ("reward", "non-reward", "large"):
            for crew in self._crews:
                record = new_series(
                    first=str(first),
                    last=str(first + size - 2),
                    reward=kind == "reward",
                    large=kind == "large",
                    crew_id=crew.id,
                )
                series[crew.id, kind] = Series(record)
                first += size
        return series

    def _place_sites(self, count: int) -> list[Site]:
        """Space the sites around a rough ellipse."""
        sites = []
        for n in range(count):
            angle = math.pi * (2 * n + 1) / count
            reach = self._random.uniform(0.75, 1.1)
            name = f"F{n + 1:02d}"
            site = Site(
                id=derived_id("site", name.lower()),
                name=name,
                latitude=round(_MIDDLE_LATITUDE + 0.02 * reach * math.sin(angle), 4),
                longitude=round(_MIDDLE_LONGITUDE + 0.05 * reach * math.cos(angle), 4),
            )
            sites.append(site)
        return sites

    def _shoreline(self) -> Record:
        """Draw a shore just outside the nets, with a bay between each pair of them."""
        shore = []
        for site, after in zip(self._sites, [*self._sites[1:], self._sites[0]], strict=True):
            north, east = _from_middle(site)
            next_north, next_east = _from_middle(after)
            shore.append((_MIDDLE_LATITUDE + 1.06 * north, _MIDDLE_LONGITUDE + 1.06 * east))
            bay_north = 0.6 * (north + next_north)
            bay_east = 0.6 * (east + next_east)
            shore.append((_MIDDLE_LATITUDE + bay_north, _MIDDLE_LONGITUDE + bay_east))
        return shoreline_from_points(shore)

    def _stock(self, code: str, scale: float) -> list[Animal]:
        """Draw the sex and length of every fish of one species."""
        stock = _STOCKS[code]
        number = _SPAWNERS[code].number if self._is_spawning else stock.number
        sexes = self._random.choices("MF", self._sex_odds, k=round(number * scale))
        lengths = {"M": stock.male, "F": stock.female}
        return [Animal(self._length(lengths[sex]), sex) for sex in sexes]

    def _length(self, lengths: _Lengths) -> float:
        """Draw a length within three SD of the mean, so that none looks like a typing slip."""
        while True:
            length = self._random.gauss(lengths.mean, lengths.sd)
            if abs(length - lengths.mean) <= 3 * lengths.sd:
                return length

    def _start_runs(self, chance: np.random.Generator) -> dict[str, Iterator[spawning.Night]]:
        return {
            code: spawning.nights(
                spawners.run,
                is_male=np.array([animal.sex == "M" for animal in self.animals[code]]),
                nets=len(self._sites),
                catchability=spawners.catchability,
                chance=chance,
            )
            for code, spawners in _SPAWNERS.items()
        }

    def _catches(self) -> list[_NetCatch]:
        """Draw one night's target fish for each net."""
        catches: list[_NetCatch] = [[] for _ in self._sites]
        weather = self._random.uniform(0.7, 1.3)
        for code, animals in self.animals.items():
            if self._is_spawning:
                night = next(self._runs[code])
                caught = [animals[place] for place in night.fish]
                nets = [catches[net] for net in night.nets]
            else:
                count = round(len(animals) * _STOCKS[code].netted_a_day * weather)
                caught = [animal for animal in self._random.sample(animals, count) if animal.alive]
                nets = self._random.choices(catches, self._site_weights, k=len(caught))
            for animal, catch in zip(caught, nets, strict=True):
                if animal.alive:
                    catch.append((code, animal))
        return catches

    def _net(self, day: dt.date, *, is_last_day: bool) -> None:
        """Record one day's lifts and their fish."""
        water_c = INCHES.to_celsius(39 + (day - FIRST_DAY).days * 2 // 3)
        for n, (site, catch) in enumerate(zip(self._sites, self._catches(), strict=True)):
            crew = self._crews[0] if n < len(self._sites) / 2 else self._crews[1]
            net = Lift(
                id=self._id(),
                crew_id=crew.id,
                site_id=site.id,
                gear="fyke",
                day=None,
                set_day=day - dt.timedelta(1),
                latitude=site.latitude,
                longitude=site.longitude,
                entered=self._counts["records"],
            )
            if is_last_day and n > _OPEN_NET:
                self.records.append(net)
                continue
            is_open = is_last_day and n == _OPEN_NET
            lift = net._replace(
                day=day,
                nights=1,
                finished=not is_open,
                water_c=water_c,
                effective=is_last_day or self._random.random() > 0.04,
            )
            self.records.append(lift)
            if is_open:
                # Walleyes come last, so that the demo opens ready for another one.
                catch.sort(key=lambda caught: caught[0] == "WAE")
            else:
                catch += self._bycatch()
            self.records += [self._handle(code, animal, lift) for code, animal in catch]

    def _bycatch(self) -> _NetCatch:
        catch: _NetCatch = []
        for code, bycatch in _BYCATCH.items():
            number = round(self._random.expovariate(1 / bycatch.mean_a_lift))
            catch += [(code, None)] * number
        return catch

    def _handle(self, code: str, animal: Animal | None, lift: Lift) -> Fish:
        """Measure and mark a fish as the crew would, and return the record of it."""
        species = self._species(code)
        chance = self._random
        fish = Fish(self._id(), lift.id, species.id, entered=self._counts["records"])
        if animal is None:
            self._counts[code, lift.crew_id] += 1
            if self._counts[code, lift.crew_id] > self._setup.settings.subsample:
                return fish
            return fish._replace(length=measured(self._length(_BYCATCH[code].lengths)))
        if animal.tag and chance.random() < _TAG_LOSS:
            animal.tag = None
        # A recapture seldom measures exactly what it did when it was tagged.
        measuring_error = chance.gauss(0, 0.08) if animal.tag else 0
        length = measured(animal.length + measuring_error)
        is_mature = species.sexable and length > (species.mature_from or 0) * 1.3
        is_ripe = is_mature and chance.random() < 0.92
        fish = fish._replace(
            length=length,
            sex=animal.sex if is_ripe else "U",
            tag_seen=animal.tag,
            clip_seen=OWN_CLIP if animal.clipped else None,
        )
        if chance.random() < _DEATHS:
            animal.alive = False
            return fish._replace(fate="dead")
        if not animal.tag and is_legal(species, length):
            animal.tag = self._next_tag(species, length, lift)
            fish = fish._replace(tag_applied=animal.tag)
        if not animal.clipped:
            animal.clipped = True
            fish = fish._replace(clip_applied=OWN_CLIP, sample=self._sample(species, fish, lift))
        return fish

    def _next_tag(self, species: Species, length: int, lift: Lift) -> str:
        """Use the crew's next tag: a large one if need be, or else reward and not by turns."""
        crew = lift.crew_id or ""
        kind = min(("reward", "non-reward"), key=lambda kind: self._counts[crew, kind])
        if length >= (species.large_tag_from or math.inf):
            kind = "large"
        series = self._series[crew, kind]
        self._counts[crew, kind] += 1
        return series.printed(series.numbers[self._counts[crew, kind] - 1])

    def _sample(self, species: Species, fish: Fish, lift: Lift) -> str | None:
        """Return the number for an age structure, or None if this fish's quota is full."""
        sex = fish.sex if species.quota_by_sex else None
        quota = (species.id, sex, self._setup.length_group(fish.length or 0))
        if self._counts[quota] >= species.structure_quota:
            return None
        crew = next(crew.name for crew in self._crews if crew.id == lift.crew_id)
        self._counts[quota] += 1
        self._counts[crew] += 1
        return f"{crew}-{self._counts[crew]:03d}"


def _protocol_records(*, walleye_goal: int) -> list[Record]:
    """Return the default protocol's records, with a tagging goal for walleyes."""
    records: list[Record] = create.protocol_records(settings.DEFAULT_PROTOCOL)
    for index, record in enumerate(records):
        if isinstance(record, Species) and record.code == "WAE":
            records[index] = record._replace(tagging_goal=walleye_goal)
    return records


def _from_middle(site: Site) -> tuple[float, float]:
    """Return the degrees north and east from the middle of the lake to a site."""
    return (site.latitude or 0) - _MIDDLE_LATITUDE, (site.longitude or 0) - _MIDDLE_LONGITUDE


def measured(inches: float) -> int:
    """Return a length as it is stored, after being read to a tenth of an inch."""
    return INCHES.stored(round(inches, 1))
