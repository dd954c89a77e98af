"""Measurements of speed, memory and area."""
