"""Results that are derived from a whole survey, afresh each time."""
