"""The Geometry Nodes groups. This code is their only source: `make assets` saves what it builds.

`graph.py`, `fields.py` and `layout.py` are the language, in which an expression adds its nodes.
`rule.py` is split and tweak, and `smooth_curve.py`, `loft.py` and `deviation.py` are the modifiers.
`library.py` is all that the add-on needs to use them.
"""
