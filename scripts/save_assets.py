"""Saves the node groups that addon/nodes builds into addon/nodes/assets."""

import bpy  # noqa: F401

from split_tweak.addon.nodes.building import save

save()
