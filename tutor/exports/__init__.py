"""Write a run to a file, one module for each kind."""
