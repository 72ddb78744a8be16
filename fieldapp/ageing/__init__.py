"""Reading age structures."""
