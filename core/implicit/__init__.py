"""Surfaces given by a formula or by a grid of values."""
