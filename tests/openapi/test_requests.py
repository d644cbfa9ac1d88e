"""The document and the daemon agree on what may be asked.

The daemon's side comes from its refusals, which list what it would have taken."""

import re

import pytest
from openapi_spec_validator import validate

from harness import ROOT, Reply, encode, inverse, regression

X, Y = [[1, 1], [1, -1], [-1, 1]], [1, 2, 4]
LASSO = regression(X, Y, {"w": 1})
STRANGER = "zzzzzzzzzz"  # too far from any name to be taken for a slip

# Where each object of a request stands.
PLACES = {
    "Job": lambda fields: LASSO | fields,
    "Problem": lambda fields: LASSO | {"problem": LASSO["problem"] | fields},
    "Penalty": lambda fields: LASSO | {"penalty": fields},
    "Select": lambda fields: regression(X, Y) | {"select": {"rule": "cv"} | fields},
    "Tolerances": lambda fields: LASSO | {"tolerances": fields},
    "Limits": lambda fields: LASSO | {"limits": fields},
    "Options": lambda fields: LASSO | {"method": "hybrid", "options": fields},
    "SparseMatrix": lambda fields: regression(fields, Y),
    "Operator": lambda fields: inverse({"operator": "motion_blur"} | fields, X),
    "DatasetReference": lambda fields: regression({"dataset": "0"} | fields, Y),
    "JobReference": lambda fields: LASSO | {"start": fields},
    "Rows": lambda fields: fields,
}


def listed_after(words, detail):
    return set(re.split(", | or ", re.search(f"(?:{words}) ([^;]*)$", detail)[1])) - {"none"}


def refusal_of(riata, name, fields):
    url = "/v1/solve"
    if name == "Rows":
        job = riata.submit(LASSO)
        riata.result(job)
        url = job + "/predict"
    return riata.post(url, PLACES[name](fields)).problem(422)["detail"]


def test_the_document_is_valid_openapi(spec):
    assert spec.document["openapi"].startswith("3.1")
    validate(spec.document)


def test_the_operations_are_the_rows_of_the_table_of_routes(spec):
    source = (ROOT / "server" / "http" / "routes.c").read_text()
    assert set(re.findall(r'\{"([A-Z]+)", "(/[^"]*)"', source)) == set(spec.operations)


def test_each_path_allows_its_documented_methods(riata, spec):
    for path in spec.document["paths"]:
        reply = Reply(riata.open("PUT", path.replace("{id}", "0")))
        allowed = set(reply.headers["Allow"].split(", ")) - {"HEAD"}
        assert allowed == {method for method, its_path in spec.operations if its_path == path}


def test_each_operation_takes_its_documented_query(riata, spec):
    for (method, path), operation in spec.operations.items():
        reply = Reply(riata.open(method, f"{path.replace('{id}', '0')}?{STRANGER}=1"))
        taken = set()
        if "400" in operation["responses"]:
            taken = listed_after("it takes|those are", reply.problem(400)["detail"])
        assert taken == set(spec.parameters(operation, "query")), path


def test_every_object_of_a_request_has_a_place_here(spec):
    closed = {name for name, it in spec.schemas.items() if it.get("additionalProperties") is False}
    assert closed == set(PLACES)


@pytest.mark.parametrize("name", PLACES)
def test_an_object_has_its_documented_fields_and_choices(riata, spec, name):
    fields = spec.schemas[name]["properties"]
    assert listed_after("here are", refusal_of(riata, name, {STRANGER: 1})) == set(fields)
    for field, schema in fields.items():
        if "enum" in schema:
            choices = listed_after("give", refusal_of(riata, name, {field: STRANGER}))
            assert choices == set(schema["enum"]) - {None}


def test_everything_is_described(spec):
    for name, schema in spec.schemas.items():
        assert schema["description"]
        for field, about in schema.get("properties", {}).items():
            assert about.keys() & {"description", "$ref", "const"}, f"{name}.{field}"


def test_the_examples_of_schemas_fit_them(spec):
    for name, schema in spec.schemas.items():
        for example in schema.get("examples", []):
            spec.validate(example, {"$ref": f"#/components/schemas/{name}"})


def test_the_examples_of_requests_fit_their_schema_and_run(riata, spec):
    table = riata.upload(spec.examples("POST", "/v1/datasets")["sales"].encode())
    jobs = spec.examples("POST", "/v1/solve")
    for name, job in jobs.items():
        spec.validate(job, {"$ref": "#/components/schemas/Job"})
        result = riata.solve(encode(job).replace(b"TABLE_ID", table.encode()))
        assert result["status"] == "converged", name

    url = riata.submit(jobs["lasso"])
    result, shown = riata.result(url), spec.schemas["Result"]["examples"][0]
    for field in ("u", "intercept", "objective", "w_max", "statistics"):
        assert result[field] == pytest.approx(shown[field], abs=1e-3)
    rows = spec.examples("POST", "/v1/jobs/{id}/predict")["matrix"]
    assert [riata.post(url + "/predict", rows).json()] == spec.schemas["Predictions"]["examples"]
