"""Three bosons with a zero-range force."""
