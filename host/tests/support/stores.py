"""Small stores, and edits to them."""

import sqlite3
from contextlib import closing

import ldpc_rig


def run(store=None, **options):
    options = {"bsc": 0.03, "workers": 1, **options}
    return ldpc_rig.run("tanner-155", "gdbf", {"iterations": 20}, store=store, **options).points[0]


def edit(store, statement):
    with closing(sqlite3.connect(store)) as connection, connection:
        connection.execute(statement)
