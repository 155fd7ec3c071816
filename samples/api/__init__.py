"""The REST API: a thin door onto the services, described by the OpenAPI schema that it generates."""
