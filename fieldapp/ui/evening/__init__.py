"""The End of day workspace."""
