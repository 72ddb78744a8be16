"""The Creel workspace."""
