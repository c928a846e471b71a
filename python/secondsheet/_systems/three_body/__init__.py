"""Three scalars or three quarks, with a ladder in each pair."""
