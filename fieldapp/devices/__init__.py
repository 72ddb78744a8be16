"""GPS receivers, measuring boards and PIT tag readers. All are optional."""

# No device's reading is longer. Part of a longer line could pass for one, so none of it is used.
LONGEST_LINE = 300
