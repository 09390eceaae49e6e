"""Surfaces whose height is a function of the strokes drawn on them."""
