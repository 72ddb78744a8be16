"""A creel season's effort and catch, by stratum, period, month, mode, target and season."""

from fieldapp.results.creel.details import CreelDetails, in_detail
from fieldapp.results.creel.json_form import as_json
from fieldapp.results.creel.results import CreelResults, season
from fieldapp.results.creel.strata import Stratum, Totals

__all__ = ["CreelDetails", "CreelResults", "Stratum", "Totals", "as_json", "in_detail", "season"]
