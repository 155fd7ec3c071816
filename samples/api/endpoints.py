"""What every route shares: tokens, JSON, and a declaration that drives both the checks and the schema."""

import json
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, cast

from django.http import HttpResponse, QueryDict
from django.urls import URLPattern, path
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.authentication import BaseAuthentication
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from samples.accounts.models import Role, Token, User
from samples.api.errors import Errors, refusal
from samples.api.fields import Answer, Sent
from samples.models import Lab
from samples.services.base import require_role
from samples.services.errors import Refused

_LONGEST_JSON = 2**20
_REFUSALS = {
    400: "Something that was sent is wrong.",
    401: "There is no valid token.",
    403: "The token's owner has not the role.",
    404: "There is no such record.",
    409: "The records have changed, or stand in the way.",
    415: "The body is of another content type.",
    503: "The disk is full, or the database is busy or cannot be reached. Send it again later.",
}


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token]:
        word, _, secret = request.headers.get("Authorization", "").partition(" ")
        if word.lower() != "token":
            raise exceptions.NotAuthenticated(
                "Send the header “Authorization: Token …”. Your account page makes a token."
            )
        if not (token := Token.find(secret.strip())):
            raise exceptions.AuthenticationFailed(
                "This token is unknown or revoked, or its owner is disabled."
            )
        return token.user, token


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise Refused("This was sent more than once.", field=name)
    return dict(pairs)


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        if len(body := stream.read(_LONGEST_JSON + 1)) > _LONGEST_JSON:
            raise exceptions.ParseError("A JSON body holds at most 1 MB.")
        try:
            return json.loads(body, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(f"The body is not JSON: {error}") from None


class _OneFormat(DefaultContentNegotiation):
    """A route has one kind of answer, whatever Accept asks for."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Endpoint(APIView):
    authentication_classes: Sequence[type[BaseAuthentication]] = [TokenAuthentication]
    renderer_classes = [JSONRenderer]
    parser_classes = [JsonParser]
    content_negotiation_class = _OneFormat
    http_method_names = ["get", "head", "post", "put", "patch"]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        timezone.activate(Lab.load().zone)  # for the times in messages and in the history

    def get_authenticate_header(self, request: Request) -> str:
        return "Token"

    def get_exception_handler(self) -> Any:
        return refusal


@dataclass
class Call:
    """A request that has passed its checks."""

    request: Request
    actor: User
    id: int  # from the address, or 0
    query: dict[str, Any]
    body: dict[str, Any]
    answer_headers: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # for an answer that is Noted


def _checked(shape: type[Sent], data: Any) -> dict[str, Any]:
    is_form = isinstance(data, QueryDict)
    if is_form:
        lists = {name for name, each in shape().fields.items() if isinstance(each, serializers.ListField)}
        singles = [(name, value) for name, values in data.lists() if name not in lists for value in values]
        data = _without_repeats(singles) | {name: data.getlist(name) for name in lists & data.keys()}
    sent = shape(data=[] if data is None else data, context={"json": not is_form})
    sent.is_valid(raise_exception=True)
    return dict(sent.validated_data)


@dataclass(frozen=True)
class Operation:
    """One method of one route. `answer` is the JSON's shape, or else the content types of a file."""

    work: Callable[[Call], Any]
    answer: type[Answer] | tuple[str, ...]
    role: Role = Role.VIEWER
    query: type[Sent] = Sent
    body: type[Sent] | None = None
    status: int = 200
    headers: tuple[OpenApiParameter, ...] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)  # a service's name for a field, and ours

    def __call__(self, request: Request, pk: int) -> HttpResponse:
        actor = cast(User, request.user)
        require_role(actor, self.role)
        query = _checked(self.query, request.query_params)
        call = Call(request, actor, pk, query, _checked(self.body, request.data) if self.body else {})
        try:
            outcome = self.work(call)
        except Refused as refused:
            refused.field = self.renamed.get(refused.field or "", refused.field)
            raise
        if isinstance(self.answer, tuple):
            return cast(HttpResponse, outcome)
        notes = [note for note in call.notes if note]
        data = self.answer(outcome).data | ({"notes": notes} if notes else {})
        return Response(data, self.status, headers=call.answer_headers)

    def described(self, address: str) -> Callable[[Any], Any]:
        summary, _, more = (self.work.__doc__ or "").partition("\n")
        if isinstance(self.answer, tuple):
            answers: dict[Any, Any] = {(self.status, kind): bytes for kind in self.answer}
        else:
            answers = {self.status: OpenApiResponse(self.answer, "Done.")}
        statuses = [400, 401, 403, 409, 415, 503] if self.body else [400, 401, 503]
        if "<" in address:
            statuses.append(404)
        answers |= {code: OpenApiResponse(Errors, _REFUSALS[code]) for code in sorted(statuses)}
        return extend_schema(
            operation_id=self.work.__name__,
            summary=summary.rstrip("."),
            description=" ".join([*more.split(), f"Least role: {self.role}."]),
            tags=[address.partition("/")[0]],
            parameters=[*([] if self.query is Sent else [self.query]), *self.headers],
            request=self.body,
            responses=answers,
        )


def operation(answer: type[Answer] | tuple[str, ...], **more: Any) -> Callable[[Callable], Operation]:
    """The function's name and docstring are public: they go into the schema."""
    return lambda work: Operation(work, answer, **more)


def route(address: str, *, upload: bool = False, **operations: Operation) -> URLPattern:
    def handler(chosen: Operation) -> Any:
        @chosen.described(address)
        def handle(view: Endpoint, request: Request, id: int = 0) -> HttpResponse:
            return chosen(request, id)

        return handle

    members = {method: handler(chosen) for method, chosen in operations.items()}
    members["parser_classes"] = [MultiPartParser if upload else JsonParser]
    return path(address, cast(type[Endpoint], type("Route", (Endpoint,), members)).as_view())
