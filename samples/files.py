"""A file as the answer to a request, for the pages and the API alike."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes, content_type: str, name: str) -> HttpResponse:
    safe = "".join(char if char.isalnum() or char in "-_. " else "-" for char in name)
    disposition = content_disposition_header(True, safe) or "attachment"
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
