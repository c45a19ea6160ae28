"""A proxy on loopback that can lose answers to submissions, after the gateway has given them."""

import http.client
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Relay(BaseHTTPRequestHandler):
    server: "LossyProxy"

    def relay(self):
        proxy = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        is_submission = self.command == "POST" and self.path.endswith("/jobs")
        if is_submission:
            proxy.on_submission()
        gateway = http.client.HTTPConnection(proxy.gateway)
        gateway.request(self.command, self.path, body, dict(self.headers))
        answer = gateway.getresponse()
        content = answer.read()
        gateway.close()
        is_lost = is_submission and answer.status == 200 and proxy.loses_answer()
        self.send_response(502 if is_lost else answer.status)
        for name, value in [] if is_lost else answer.getheaders():
            if name.lower() in proxy.passed_headers:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(b"" if is_lost else content)

    do_GET = do_POST = relay

    def log_message(self, *_):
        pass


class LossyProxy(ThreadingHTTPServer):
    def __init__(self, gateway_url: str):
        super().__init__(("127.0.0.1", 0), Relay)
        self.gateway = urlsplit(gateway_url).netloc
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.passed_headers = {"content-type", "set-cookie"}
        self.on_submission: Callable[[], object] = lambda: None
        # For each coming answer to a submission, whether it is lost.
        self.losses: list[bool] = []
        self.lock = threading.Lock()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def loses_answer(self) -> bool:
        with self.lock:
            return self.losses.pop(0) if self.losses else False
