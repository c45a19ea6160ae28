# For openapi-python-client, which does not know JSON Lines.
content_type_overrides:
  application/x-ndjson: text/plain
