"""Keeps Schemathesis from waiting, and from shutting itself out."""

from urllib.parse import quote

import requests
import schemathesis


def is_a_wait(value: object) -> bool:
    try:
        return 0 < float(str(value[0] if isinstance(value, list) and value else value)) <= 60
    except ValueError:
        return False


@schemathesis.hook
def before_call(context: object, case: schemathesis.Case, kwargs: dict) -> None:
    if isinstance(case.query, dict) and is_a_wait(case.query.get("wait")):
        case.query["wait"] = 0.01
    names = case.path_parameters or {}
    if case.path == "/v1/jobs/{id}/events":
        # The stream of a job that has ended has one event.
        job = quote(str(names.get("id")), safe="", errors="replace")
        config = case.operation.schema.config
        url = f"{case.operation.schema.get_base_url().rstrip('/')}/v1/jobs/{job}/cancel"
        requests.post(url, headers=config.headers, timeout=60)
    if case.method.upper() == "PATCH" and names.get("name") == "default":
        # A quota on its own project would turn most later answers into refusals.
        names["name"] = "other"
