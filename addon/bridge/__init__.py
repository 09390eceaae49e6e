"""Blender data to arrays and back. Differences between Blender versions end here."""
