"""The REST API: a thin layer over the services, described by the OpenAPI schema that it generates."""
