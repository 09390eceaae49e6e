"""Distances between sets of triangles, segments and points."""
