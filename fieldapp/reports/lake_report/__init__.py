"""The lake's report: a summary, methods and results that are written from the survey's own data."""
