"""The command: `split-tweak` after pip, and `blender -c split_tweak` as an extension."""
