"""Size structure, condition, sex ratio and catch per effort by size and sex."""
