"""Tables in and out. docs/tables.md describes the formats, which are public."""
