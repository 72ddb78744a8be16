"""Correcting many fish or lifts at once, as one change that is previewed first."""
