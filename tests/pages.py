"""Reading pages and sending their forms."""

import re
from html import unescape


def words(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def filled(client, address, **changes):
    """Posts a form as the browser would: with what the page shows, and these changes."""
    form = client.get(address).context["form"]
    shown = {field.html_name: field.value() for field in form}
    data = {
        name: value for name, value in (shown | changes).items() if value is not None and value is not False
    }
    return lambda **options: client.post(address, data, **options)
