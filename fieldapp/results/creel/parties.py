"""The anglers of a party, who choose their target together and share their luck."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import estimators
from db.records import Interview
from estimators import Quantity, Trip

PartyKey = tuple[dt.date, str]


class Interviewed(NamedTuple):
    """One interview, with its trip in the estimators' terms."""

    interview: Interview
    trip: Trip


class Party(NamedTuple):
    """What the interviews say of one boat or shanty."""

    size: int
    hours: float | None  # how long it stayed, if all who were asked had finished


def party_key(interview: Interview) -> PartyKey:
    """Say which party an interview is of. A whole party's is one by itself, whatever its name."""
    return interview.day, interview.id if interview.whole_party else interview.party


def parties_of(interviewed: Sequence[Interviewed]) -> list[Party]:
    """List each party once, however many of its anglers were asked."""
    by_party: dict[PartyKey, list[Interviewed]] = {}
    for one in interviewed:
        by_party.setdefault(party_key(one.interview), []).append(one)
    parties = []
    for anglers in by_party.values():
        hours = None
        if all(one.trip.finished and one.trip.hours for one in anglers):
            hours = max(one.trip.hours for one in anglers)
        parties.append(Party(size=anglers[0].interview.party_size, hours=hours))
    return parties


def mean_size(parties: Sequence[Party], *, by_trip_length: bool) -> Quantity:
    """Estimate the anglers in a counted boat or shanty.

    A count is likelier to include a party that stays long. So is a clerk who meets parties while
    they fish, but not one who meets them as they leave. `by_trip_length` makes up for that, by
    weighting each finished party by its hours.
    """
    sizes = [party.size for party in parties]
    stays = [party.hours for party in parties if party.hours]
    if not (by_trip_length and stays):
        return estimators.mean_of(sizes)
    mean_stay = sum(stays) / len(stays)
    weights = [party.hours / mean_stay if party.hours else 1 for party in parties]
    return estimators.mean_of(sizes, weights)


def size_goes_with_stay(strata: Sequence[Sequence[Party]]) -> bool:
    """Say whether finished parties' sizes and hours vary together, by over two standard errors."""
    products = []
    for parties in strata:
        finished = [(party.size, party.hours) for party in parties if party.hours]
        if len(finished) < 2:
            continue
        usual_size = sum(size for size, _ in finished) / len(finished)
        usual_hours = sum(hours for _, hours in finished) / len(finished)
        products += [(size - usual_size) * (hours - usual_hours) for size, hours in finished]
    covariance = estimators.mean_of(products)
    return covariance.se is not None and abs(covariance.estimate or 0) > 2 * covariance.se
