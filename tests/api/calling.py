"""A client of the API that holds every answer against the published schema."""

import json

import jsonschema
from django.test import Client
from django.urls import resolve

from samples.accounts.models import Token
from samples.api.schema import description

ROOT = "/api/v1/"


def check_against_schema(method, response):
    route = "/" + resolve(response.wsgi_request.path).route.replace("<int:id>", "{id}")
    schema = description()
    if operation := schema["paths"].get(route, {}).get(method):
        content = operation["responses"][str(response.status_code)]["content"]
        shape = content[response["Content-Type"].partition(";")[0]]["schema"]
        if "$ref" in shape:
            jsonschema.Draft202012Validator({**shape, **schema}).validate(response.json())


class Api:
    def __init__(self, user):
        self.token, secret = Token.issue(user)
        self.client = Client(headers={"Authorization": f"Token {secret}"})

    def send(self, method, address, **more):
        response = getattr(self.client, method)(address if ROOT in address else ROOT + address, **more)
        check_against_schema(method, response)
        return response

    def get(self, address, **query):
        return self.send("get", address, data=query or None)

    def post(self, address, key=None, verb="post", **body):
        headers = {} if key is None else {"Idempotency-Key": key}
        return self.send(
            verb, address, data=json.dumps(body), content_type="application/json", headers=headers
        )

    def patch(self, address, **body):
        return self.post(address, verb="patch", **body)

    def weigh(self, kind, mass_g, can="A12", **more):
        return self.post("weighings/", can=can, kind=kind, mass_g=mass_g, **more)

    def everything(self, address, **query):
        page = done(self.get(address, **query))
        items = page["items"]
        for _ in range(100):
            if not page["next"]:
                return items
            page = done(self.get(page["next"]))
            items += page["items"]
        raise AssertionError("The pages do not end")


def done(response):
    assert response.status_code in (200, 201), response.text
    return response.json()


def refused(response):
    """The status, and the first error's code and field."""
    assert response.status_code >= 400, response.text
    error = response.json()["errors"][0]
    assert error["message"]
    return response.status_code, error["code"], error["field"]
