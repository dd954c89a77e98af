"""Tools for work on the project. Run one from the root of a checkout, as `python -m scripts.FOLDER.NAME`."""
