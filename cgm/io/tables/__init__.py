"""Edge lists and tables as people save them: their dialect, their header, and the doubts that remain."""
