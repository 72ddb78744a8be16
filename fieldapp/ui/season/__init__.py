"""The Season workspace."""
