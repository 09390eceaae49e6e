"""Curves: the Split&Tweak rules, and the Béziers and NURBS that users draw."""
