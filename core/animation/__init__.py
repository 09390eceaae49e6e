"""Motion as a few shapes and their weights."""
