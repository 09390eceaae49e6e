"""Blender's importers and exporters, and the checks on what they read and write."""
