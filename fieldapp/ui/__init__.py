"""The window. Nothing outside this package imports Qt, and nothing in it holds a rule."""
