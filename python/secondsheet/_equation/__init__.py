"""What the rest may ask of any system, the options, and the one route into the core."""
