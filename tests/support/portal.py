"""A portal of our own on the loopback interface."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

LIST = "/api/documents"


def whole(content, status=200, **headers):
    return status, {"Content-Length": len(content), **headers}, content


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        answers = self.server.answers.get(self.path, [whole(b"", 404)])
        status, headers, content = answers.pop(0) if len(answers) > 1 else answers[0]
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


def list_of(*titles, valid_from="2024-10-01"):
    usual = {"isFree": True, "fileType": "application/pdf", "validFrom": f"{valid_from}T00:00:00"}
    data = [usual | {"title": title, "fileId": 10 + n} for n, title in enumerate(titles)]
    return [whole(json.dumps({"data": data}).encode())]


@contextmanager
def serving(answers):
    """`answers` has a list for each path; the last answer of a list is repeated."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        server.answers = answers
        server.sync = ("sync", "--portal", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.shutdown()
