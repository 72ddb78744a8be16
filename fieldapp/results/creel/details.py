"""The creel survey's results in full, with the parts that only its own reports need."""

from dataclasses import dataclass

from fieldapp.results.creel.answers import Question, questions
from fieldapp.results.creel.lengths import Lengths, measured_lengths
from fieldapp.results.creel.results import CreelResults, season
from fieldapp.results.creel.targets import Target, by_target
from fieldapp.survey.snapshot import Snapshot


@dataclass(frozen=True)
class CreelDetails:
    """A season's estimates, with what anglers sought, how long their fish were, and answers."""

    season: CreelResults
    targets: list[Target]
    lengths: list[Lengths]
    questions: list[Question]


def in_detail(snapshot: Snapshot) -> CreelDetails:
    estimates = season(snapshot)
    return CreelDetails(
        season=estimates,
        targets=by_target(estimates.strata, snapshot.setup),
        lengths=measured_lengths(snapshot),
        questions=questions(snapshot),
    )
