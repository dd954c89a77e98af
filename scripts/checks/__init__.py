"""Checks that `make` runs beside the tests, and long checks of defaults and estimates."""
