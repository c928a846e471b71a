"""The public classes of systems, what they are made of, and model files."""
