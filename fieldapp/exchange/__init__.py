"""Tables in and out. docs/commands.md describes the formats, which are public."""
