"""A surface through curves that cross.

Found once, as a `Structure`:  wires -> meetings -> junctions -> faces -> cuts.
Then for a density, as a `Layout`:  counts -> patches -> the mesh's faces and UVs.
And after every edit:  junctions followed -> frame -> tilts -> shaping.
"""
