"""The window. Only it and the PDF writer import Qt, and nothing in it holds a rule."""
