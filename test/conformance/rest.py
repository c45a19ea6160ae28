"""Shotyard's own routes, for what the client cannot ask."""

import os

import loopback_only  # noqa: F401  # isort: split
import requests


class Rest:
    def __init__(self, key: str):
        self.url = os.environ["SHOTYARD_URL"]
        self.key = key

    def send(self, method: str, path: str, body=None, headers=None) -> requests.Response:
        headers = {"Authorization": f"Bearer {self.key}", **(headers or {})}
        return requests.request(method, self.url + path, json=body, headers=headers, timeout=90)

    def json(self, method: str, path: str, body=None):
        response = self.send(method, path, body)
        assert response.ok, response.text
        return response.json() if response.content else None
