"""A reader for each format of file. `fieldapp.exchange.sheets` chooses among them."""

# The rows that are not empty, each with the number that a spreadsheet shows beside it.
Rows = list[tuple[int, list[str]]]
