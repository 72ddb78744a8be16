"""GPS receivers, measuring boards and PIT tag readers. All are optional."""
