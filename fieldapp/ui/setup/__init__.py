"""The Setup workspace, and starting a survey."""
