"""Work on a second connection to the database, for transactional tests."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connection


def elsewhere(work):
    def on_own_connection():
        with closing(connection):
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SET lock_timeout = '60s'")  # so that a deadlock with the test ends
            return work()

    with ThreadPoolExecutor() as pool:
        return pool.submit(on_own_connection).result()
