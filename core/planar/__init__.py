"""The faces that line segments cut a plane into. Points are (xy, n)."""
