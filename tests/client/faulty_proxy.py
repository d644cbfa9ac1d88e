"""A proxy on loopback that fails the requests that it is told to, and passes on the others."""

import http.client
import threading
import time
from collections import namedtuple
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

Seen = namedtuple("Seen", "line headers body time")


class Exchange(BaseHTTPRequestHandler):
    """A fault is a function of this. The connection closes when it returns."""

    protocol_version = "HTTP/1.1"

    def serve(self):
        self.close_connection = True
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with suppress(OSError):
            self.server.take_fault(self)(self)

    do_GET = do_POST = do_DELETE = serve

    def log_message(self, *arguments):
        pass

    def ask_daemon(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.server.target, timeout=60)
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        path = self.path.removeprefix(self.server.prefix)
        connection.request(self.command, path, self.body, headers | {"Connection": "close"})
        return closing(connection.getresponse())

    def send_head(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()


def cut(length, politely=False):
    """Passes on that many bytes of the reply's body. Politely, it then says that they were all."""

    def fault(exchange):
        with exchange.ask_daemon() as reply:
            exchange.send_head(reply.status, reply.headers)
            left = length
            while left and (block := reply.read1(min(left, 1 << 16))):
                left -= len(block)
                framed = b"%x\r\n%s\r\n" % (len(block), block)
                exchange.wfile.write(framed if reply.chunked else block)
            if reply.chunked and (left or politely):
                exchange.wfile.write(b"0\r\n\r\n")

    return fault


forward = cut(1 << 60)


def lose_request(exchange):
    pass


def lose_reply(exchange):
    with exchange.ask_daemon() as reply:
        reply.read()


def stay_silent(exchange):
    exchange.rfile.read()


def answer(status, body=b"<html>a proxy's page</html>", **headers):
    def fault(exchange):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        exchange.send_head(status, named | {"Content-Length": len(body)})
        exchange.wfile.write(body)

    return fault


class Proxy(ThreadingHTTPServer):
    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Exchange)
        self.target, self.prefix = target, ""
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults, self.requests = [], []
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def fail(self, words, *faults):
        """The next requests with these words in their first line meet these faults, one each."""
        self.faults += [(words, fault) for fault in faults]

    def seen(self, words):
        return [request for request in self.requests if words in request.line]

    def take_fault(self, exchange):
        line = exchange.requestline
        self.requests.append(Seen(line, exchange.headers, exchange.body, time.monotonic()))
        due = next((entry for entry in self.faults if entry[0] in line), None)
        if due is None:
            return forward
        self.faults.remove(due)
        return due[1]
