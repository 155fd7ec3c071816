"""The server's side of the grid: rows come in as JSON, and what is to be said about each goes back."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.utils.html import format_html_join

from samples.formats.paper_sheet import Column
from samples.services.errors import Conflict, Forbidden, Refused, Stale
from samples.services.grid_rows import MOST_ROWS, TypedRow
from samples.services.receipts import once
from samples.views.common import Request

_MOST_WARNINGS = 5


def typed_rows(request: Request, columns: Sequence[Column]) -> list[TypedRow]:
    try:
        sent = json.loads(request.POST.get("rows", ""))
    except (ValueError, RecursionError):
        sent = None
    if not isinstance(sent, list) or not all(
        isinstance(row, dict) and all(isinstance(text, str) for text in row.values()) for row in sent
    ):
        raise Refused("The rows did not arrive whole. Reload the page, which keeps them, and try again.")
    if len(sent) > MOST_ROWS:
        raise Refused(f"A grid takes {MOST_ROWS} rows at most. Import a longer list as a file.")
    return [TypedRow({column.name: row.get(column.name, "") for column in columns}) for row in sent]


def answer(
    form: forms.BaseForm, rows: Sequence[TypedRow], results: Mapping[int, Mapping[str, str]] | None = None
) -> JsonResponse:
    """`results` holds HTML for the output cells, by the id() of the row."""

    def said(row: TypedRow) -> dict[str, Any]:
        cells = dict((results or {}).get(id(row), {}))
        kinds = {"wrong": row.errors.values(), "doubt": row.warnings, "muted": row.notes}
        words = [(kind, text) for kind, texts in kinds.items() for text in texts]
        notes = format_html_join("", '<span class="{}">{}</span> ', words)
        cells["notes"] = f"{notes}{cells.get('notes', '')}"
        return {"wrong": list(row.errors), "hints": row.hints, "cells": cells}

    fields = {name: str(errors[0]) for name, errors in form.errors.items()}
    return JsonResponse({"rows": [said(row) for row in rows], "fields": fields})


def first_error(form: forms.BaseForm) -> str:
    return next((str(errors[0]) for errors in form.errors.values()), "")


def repeat_warnings(request: Request, rows: Sequence[TypedRow]) -> None:
    """After a save, which may have come before the rows' notes did."""
    said = [f"Row {number}: {text}" for number, row in enumerate(rows, 1) for text in row.warnings]
    for text in said[:_MOST_WARNINGS]:
        messages.warning(request, text)
    if len(said) > _MOST_WARNINGS:
        messages.warning(request, f"There are {len(said) - _MOST_WARNINGS} more like that.")


def save_once(request: Request, form: forms.BaseForm, work: Callable[[], str], *, then: str) -> HttpResponse:
    """`work` stores the rows and says so in words. However often a grid is sent, it runs once."""
    if not (key := request.POST.get("key", "")):
        raise Refused("This came without its key. Reload the page, which keeps the rows, and try again.")
    if not form.is_valid():
        return JsonResponse({"refused": first_error(form)})
    sent = [request.get_full_path(), request.POST["rows"], [form[name].data for name in form.fields]]
    begun = []

    def noted() -> str:
        begun.append(True)
        return work()

    try:
        words, _ = once(key=f"grid:{key}", request=sent, work=noted)
    except Forbidden:
        raise
    except Stale as stale:
        why = f"{stale} Save again to replace the stored values with yours."
        return JsonResponse({"refused": why, "version": stale.version})
    except Refused as refusal:
        if isinstance(refusal, Conflict) and not begun:
            why = (
                "An earlier sending of this grid was saved, with other values. Look at what is stored, "
                "and clear those rows here before you save again."
            )
            return JsonResponse({"refused": why, "spent": True})
        return JsonResponse({"refused": str(refusal)})
    messages.success(request, words)
    return JsonResponse({"saved": then})
