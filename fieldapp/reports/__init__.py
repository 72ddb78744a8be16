"""Tables, plots and documents for people, the same on screen, on paper and in a terminal."""
