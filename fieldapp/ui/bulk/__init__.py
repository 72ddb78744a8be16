"""The page on which many fish are corrected at once."""
