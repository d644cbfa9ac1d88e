"""The Dockerfile and deploy/: each file against its schema, and its settings against the daemon."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml

from harness import RIATA, ROOT, Daemon, inverse

DEPLOY = ROOT / "deploy"
DOCKERFILE = (ROOT / "Dockerfile").read_text()
UNIT = (DEPLOY / "riata.service").read_text()
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
SECRET = "5" * 32


def output(*command, stdin=None):
    done = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def variables_in(text):
    return dict(re.findall(r"\b(RIATA_\w+)=(\S+)", text))


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts the daemon with a deployment's variables, but on loopback and with its own files."""
    started = []

    def launch(variables):
        (tmp_path / "tokens").write_text(f"team:{SECRET}\n")
        (tmp_path / "tokens").chmod(0o644)
        variables = variables | {"RIATA_HOST": "127.0.0.1"}
        if "RIATA_TOKEN_FILE" in variables:
            variables["RIATA_TOKEN_FILE"] = str(tmp_path / "tokens")
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        started.append(Daemon(tmp_path / "riata.db"))
        return started[-1]

    yield launch
    for daemon in started:
        daemon.kill()


def assert_serves_owners_at(daemon, *hosts):
    job = inverse([[1]], [3], {"w": 1})
    daemon.post("/v1/solve", job).problem(401)
    for host in hosts:
        headers = {"Host": f"{host}:8080", "Authorization": f"Bearer {SECRET}"}
        assert daemon.post("/v1/solve", job, headers).json()["u"] == [2]


# ---- All of them ----


def test_every_variable_is_a_flag_of_the_daemon():
    flags = set(re.findall(r"^ +--([a-z-]+)", output(RIATA, "serve", "--help"), re.MULTILINE))
    files = [ROOT / "Dockerfile", ROOT / "docs" / "deployment.md", DEPLOY / "riata.service"]
    text = "".join(file.read_text() for file in files + list(DEPLOY.rglob("*.yaml")))
    used = {name.lower().replace("_", "-") for name in re.findall(r"\bRIATA_(\w+)", text)}
    assert used and used <= flags


def test_every_command_line_is_one_that_riata_takes():
    lines = re.findall(r'CMD \[(?:"riata", )?(.*)\]', DOCKERFILE)
    lines += re.findall(r"ExecStart=\S+ (.*)", UNIT)
    assert len(lines) == 3
    for line in lines:
        output(RIATA, *re.findall(r'[^\s",]+', line), "--help")


def test_the_dockerfile_passes_hadolint():
    output("hadolint", ROOT / "Dockerfile")


# ---- Compose ----


def test_the_compose_file_fits_its_schema():
    output("check-jsonschema", "--builtin-schema", "compose-spec", DEPLOY / "compose.yaml")


def test_the_compose_service_answers_its_owners_by_its_name(serve):
    service = COMPOSE["services"]["riata"]
    assert service["environment"]["RIATA_TOKEN_FILE"] == f"/run/secrets/{service['secrets'][0]}"
    daemon = serve(variables_in(DOCKERFILE) | service["environment"])
    assert_serves_owners_at(daemon, "riata", "localhost")


# ---- Kubernetes ----


class Overlay:
    def __init__(self, name):
        self.text = output("kubectl", "kustomize", DEPLOY / "kubernetes" / name)
        self.objects = {item["kind"]: item for item in yaml.safe_load_all(self.text)}
        self.template = self.objects["Deployment"]["spec"]["template"]
        self.pod = self.template["spec"]
        [self.container] = self.pod["containers"]
        self.variables = variables_in(DOCKERFILE) | self.objects["ConfigMap"]["data"]
        for variable in self.container["env"]:
            value = variable.get("value", "from elsewhere")
            self.variables[variable["name"]] = value.replace("$(NAMESPACE)", "lab")

    def volume_of(self, variable):
        folder = str(Path(self.variables[variable]).parent)
        [mount] = [m for m in self.container["volumeMounts"] if m["mountPath"] == folder]
        [volume] = [v for v in self.pod["volumes"] if v["name"] == mount["name"]]
        return volume


@pytest.fixture(scope="module", params=["postgresql", "sqlite"])
def overlay(request):
    return Overlay(request.param)


@pytest.mark.parametrize("version", ["1.27", "1.37"])
def test_the_manifests_fit_the_schemas(overlay, version, tmp_path):
    (tmp_path / "all.yaml").write_text(overlay.text)
    report = output("kubernetes-validate", "--strict", "-k", version, tmp_path / "all.yaml")
    assert report.count("passed for resource") == len(overlay.objects)


def test_every_selector_finds_the_pods(overlay):
    selectors = [
        o["spec"]["selector"] for o in overlay.objects.values() if "selector" in o.get("spec", {})
    ]
    assert len(selectors) >= 2
    for selector in selectors:
        assert selector.get("matchLabels", selector) == overlay.template["metadata"]["labels"]


def test_the_pod_has_the_user_and_port_of_the_image(overlay):
    context, [port] = overlay.pod["securityContext"], overlay.container["ports"]
    assert f"\nUSER {context['runAsUser']}:{context['runAsGroup']}\n" in DOCKERFILE
    assert f"\nEXPOSE {port['containerPort']}\n" in DOCKERFILE


def test_the_pod_answers_its_probes_and_its_owners(overlay, serve):
    assert "secret" in overlay.volume_of("RIATA_TOKEN_FILE")
    daemon = serve(overlay.variables)
    for probe in "startupProbe", "livenessProbe", "readinessProbe":
        assert daemon.get(overlay.container[probe]["httpGet"]["path"]).status == 200
    metrics = daemon.get(overlay.template["metadata"]["annotations"]["prometheus.io/path"])
    assert b"riata_jobs_queued" in metrics.body
    service = overlay.objects["Service"]["metadata"]["name"]
    assert_serves_owners_at(daemon, service, f"{service}.lab", f"{service}.lab.svc.cluster.local")


def test_the_grace_period_outlasts_the_drain(overlay):
    drain = int(overlay.variables["RIATA_DRAIN"].removesuffix("s"))
    assert 0 < drain <= overlay.pod["terminationGracePeriodSeconds"] - 10


def test_the_sqlite_store_is_on_the_claimed_volume():
    overlay = Overlay("sqlite")
    claim = overlay.objects["PersistentVolumeClaim"]["metadata"]["name"]
    assert overlay.volume_of("RIATA_STORE")["persistentVolumeClaim"]["claimName"] == claim


# ---- systemd ----


@pytest.fixture
def unit(tmp_path):
    """systemd-analyze wants the command to exist."""
    (tmp_path / "riata.service").write_text(UNIT.replace("ExecStart=riata", f"ExecStart={RIATA}"))
    return tmp_path / "riata.service"


def test_systemd_finds_no_fault_in_the_unit(unit):
    assert "riata" not in output("systemd-analyze", "verify", unit)


def test_systemd_rates_the_units_exposure_below_2_of_10(unit):
    output("systemd-analyze", "security", "--offline=true", "--threshold=19", unit)
