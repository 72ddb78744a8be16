"""The one set of checks, for typing, editing, import and merge. Each is a small function."""
