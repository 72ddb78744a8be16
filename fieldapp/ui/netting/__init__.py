"""The Netting workspace."""
