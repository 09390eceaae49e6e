"""Surfaces as grids of points: lofts and sweeps."""
