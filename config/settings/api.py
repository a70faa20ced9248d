"""The REST API and its OpenAPI schema."""

from config.variables import whole_number

NINEFOLD_API_REQUESTS_PER_MINUTE = whole_number("NINEFOLD_API_REQUESTS_PER_MINUTE", 6000)
NINEFOLD_MAX_TOKEN_DAYS = whole_number("NINEFOLD_MAX_TOKEN_DAYS", 0, least=0, most=3650)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["projects.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["projects.api.authentication.TokenAllows"],
    "DEFAULT_THROTTLE_CLASSES": ["projects.api.authentication.PerPersonThrottle"],
    "DEFAULT_PARSER_CLASSES": ["projects.api.bodies.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "projects.api.bodies.AlwaysJSON",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "projects.api.listing.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "projects.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    # Escapes can carry any text that a refusal quotes, even half a surrogate pair.
    "UNICODE_JSON": False,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Ninefold API",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "DESCRIPTION": (
        "Store systems, solve them and read the results. Make a token on the "
        "[API tokens page](/account/tokens/), or "
        "with `ninefold create_token NAME`, and send it as `Authorization: Bearer TOKEN`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_PATCH": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": [
        "projects.api.openapi.add_documents",
        "projects.api.openapi.add_errors",
    ],
}
