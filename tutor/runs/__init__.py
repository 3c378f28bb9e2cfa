"""Set a run up, carry it out, and judge where it ended."""
