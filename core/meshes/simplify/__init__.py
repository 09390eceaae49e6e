"""Fewer triangles, within a proven distance.

Edges are collapsed, many at a time: first by their quadrics, and then for as long as samples of the
original stay within the limit. Where the proof finds a place beyond it, that place becomes a
sample, and vertices are moved or collapses are undone. `search.py` has the order of the steps.

Points are (xyz, n) and triangles (corner, m), as in `distance`.
"""
