"""Moving one shape onto another, from any pose.

Both are thinned to sketches: a few points with normals. Pairs of points vote for poses, the
likeliest are settled against the sketch, and the best of those against the shape itself.
`search.py` has the order of the steps.

Here a point is a row, and a pose a 4 x 4 matrix.
"""
