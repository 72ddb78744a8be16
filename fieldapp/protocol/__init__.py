"""The protocol as data: units, settings, species and tag series."""
