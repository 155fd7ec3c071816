"""Pages that begin after a record, so that the last costs as little as the first and none shifts."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from samples.api.endpoints import Call
from samples.api.fields import Answer, Id, Moment, Sent


class Paged(Sent):
    limit = serializers.IntegerField(min_value=1, max_value=500, default=100)
    after = Id(required=False, help_text="Begin after the record with this id.")


class Followed(Paged):
    changed_since = Moment(
        required=False,
        help_text="Only records changed after this time, in the order of their changes. "
        "Next time, send the `changed_at` of the last record on the last page.",
    )


def page_of(shape: type[Answer]) -> type[Answer]:
    fields = {
        "items": shape(many=True),
        "next": serializers.URLField(allow_null=True, help_text="The next page, or null on the last."),
    }
    return type(f"{shape.__name__.removesuffix('Serializer')}Page", (Answer,), fields)


def page(call: Call, rows: QuerySet[Any], *names: str, **lookups: Any) -> dict[str, Any]:
    """Filtered by the parameters in `names` as they stand, and by `lookups` that are not None."""
    lookups |= {name: call.query.get(name) for name in names}
    rows = rows.filter(**{lookup: value for lookup, value in lookups.items() if value is not None})
    since, after, limit = call.query.get("changed_since"), call.query.get("after"), call.query["limit"]
    if since is None:
        rows = rows.filter(pk__gt=after or 0).order_by("pk")
    elif after is None:
        rows = rows.filter(changed_at__gt=since).order_by("changed_at", "pk")
    else:  # the page before ended among records that changed together
        rows = rows.filter(changed_at__gte=since).exclude(changed_at=since, pk__lte=after)
        rows = rows.order_by("changed_at", "pk")
    found = list(rows[: limit + 1])
    if len(found) <= limit:
        return {"items": found, "next": None}
    last, query = found[limit - 1], call.request.query_params.copy()
    query["after"] = str(last.pk)
    if since:
        query["changed_since"] = Moment().to_representation(last.changed_at)
    return {"items": found[:limit], "next": call.request.build_absolute_uri(f"?{query.urlencode()}")}
