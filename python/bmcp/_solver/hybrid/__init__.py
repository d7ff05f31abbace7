"""Engines that give both plans and bounds by solving another problem."""
