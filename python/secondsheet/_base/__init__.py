"""Arguments, estimates, errors, progress and text. Nothing here knows any physics."""
