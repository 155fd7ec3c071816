"""A page whose queries grow with its rows shows here first: the demo has dozens of most things."""

from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from samples.accounts.models import Token
from tests.routes import ACCESS, ADMIN, addresses, load_laboratory

PINNED = Path(__file__).with_name("query_counts.txt")


@pytest.mark.django_db
def test_each_page_makes_its_pinned_number_of_queries(as_user):
    admin = load_laboratory()[ADMIN]
    client, token = as_user(admin), {"Authorization": f"Token {Token.issue(admin)[1]}"}
    counted = []
    for route, address in sorted(addresses(admin).items()):
        if "GET" in ACCESS[route]:
            client.get(address, headers=token)  # a first visit may store a preview
            with CaptureQueriesContext(connection) as queries:
                client.get(address, headers=token)
            counted.append(f"/{route} {len(queries)}")
    assert counted == PINNED.read_text("utf-8").splitlines()
