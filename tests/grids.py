"""Sends rows to a grid's page as its script does."""

import json
from html import unescape

from django.utils.html import strip_tags

REFERENCE = {"tare": "32.65", "wet": "72.49", "dry": "61.28"}  # w is 39.15 %


def send(client, url, rows, action="check", key="first", **fields):
    return client.post(url, {"rows": json.dumps(rows), "action": action, "key": key, **fields})


def said(row, cell="notes"):
    return unescape(strip_tags(row["cells"].get(cell, ""))).strip()
