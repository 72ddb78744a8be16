"""The controls that every workspace is built from."""
