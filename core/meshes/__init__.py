"""The topology of meshes: checking, editing, subdividing and simplifying."""
