"""Every code that a finding can have, worst first."""

# Importing a module of checks declares its codes.
from fieldapp.rules import (  # noqa: F401
    ages,
    creel,
    dates,
    lengths,
    lifts,
    own_fields,
    prompts,
    purposes,
    recaptures,
    returns,
    samples,
    slips,
    tagging,
    twins,
    whole_survey,
)
from fieldapp.rules.findings import DECLARED

_WORST_FIRST = sorted(DECLARED.values(), key=lambda declared: declared.rank)
TITLES = {declared.code: declared.title for declared in _WORST_FIRST}
ERRORS = {declared.code for declared in _WORST_FIRST if declared.severity == "error"}
