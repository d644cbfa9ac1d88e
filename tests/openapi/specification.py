"""Reads the OpenAPI document, and holds the daemon's replies to it."""

import copy
import re

from jsonschema import Draft202012Validator

from harness import decode
from service_jobs import events_of

METHODS = ("get", "post", "delete")


class Specification:
    def __init__(self, document):
        self.document = document
        self.schemas = document["components"]["schemas"]
        self.operations = {
            (method.upper(), path): item[method]
            for path, item in document["paths"].items()
            for method in METHODS
            if method in item
        }
        self.seen = set()  # (schema's name, field) of all that passed `validate`

    def follow(self, node):
        if "$ref" not in node:
            return node
        target = self.document
        for key in node["$ref"].split("/")[1:]:
            target = target[key]
        return target

    def parameters(self, operation, place):
        every = map(self.follow, operation.get("parameters", []))
        return {parameter["name"]: parameter for parameter in every if parameter["in"] == place}

    def examples(self, method, path):
        content = self.follow(self.operations[method, path]["requestBody"])["content"]
        return {
            name: copy.deepcopy(example["value"])
            for media in content.values()
            for name, example in media.get("examples", {}).items()
        }

    def validate(self, value, schema):
        """Stricter than the document, which leaves room for later fields."""
        checker = Draft202012Validator.FORMAT_CHECKER
        whole = {**schema, "components": self.document["components"]}
        Draft202012Validator(whole, format_checker=checker).validate(value)
        self._note_fields(value, schema)

    def _note_fields(self, value, schema):
        name, schema = schema.get("$ref", "").rpartition("/")[2], self.follow(schema)
        if "discriminator" in schema:
            tags = schema["discriminator"]
            self._note_fields(value, {"$ref": tags["mapping"][value[tags["propertyName"]]]})
        elif "items" in schema:
            for item in value or []:
                self._note_fields(item, schema["items"])
        elif "properties" in schema and value:
            fields = dict(schema["properties"])
            for base in schema.get("allOf", []):
                fields |= self.follow(base)["properties"]
            assert not value.keys() - fields.keys(), f"{name} lacks these fields"
            for field in value:
                self.seen.add((name, field))
                self._note_fields(value[field], fields[field])

    def check(self, method, url, reply):
        """The reply's status, headers, media type and body are all as the document says."""
        (operation,) = (
            operation
            for (its_method, path), operation in self.operations.items()
            if its_method == method and re.fullmatch(path.replace("{id}", "[^/]+"), url)
        )
        response = self.follow(operation["responses"][str(reply.status)])
        for name, header in response.get("headers", {}).items():
            assert name in reply.headers or not self.follow(header).get("required")
        if "content" not in response:
            assert not reply.body
            return
        media_type = reply.headers.get_content_type()
        media = response["content"][media_type]
        if "x-itemSchema" in media:
            for event in events_of(reply.body):
                self.validate(event, media["x-itemSchema"])
        elif media_type.endswith("json"):
            self.validate(decode(reply.body), media["schema"])
