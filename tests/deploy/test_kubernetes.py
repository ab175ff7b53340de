"""deploy/kubernetes, with no cluster: its schemas, and its pods as plain containers."""

import json
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import grpc
import pytest
import yaml
from support import (
    DEPLOY,
    Coordinator,
    assert_same_levels,
    download_levels,
    get,
    inspect,
    run,
)

PROBES = ["startupProbe", "readinessProbe", "livenessProbe"]
# grpc.health.v1.HealthCheckResponse with the status SERVING.
SERVING = b"\x08\x01"


@pytest.fixture(scope="module")
def rendered() -> str:
    return run("kubectl", "kustomize", DEPLOY / "kubernetes")


class Manifests:
    def __init__(self, text: str) -> None:
        self.objects: list[Any] = list(yaml.safe_load_all(text))

    def all(self, kind: str) -> list[Any]:
        return [it for it in self.objects if it["kind"] == kind]

    def one(self, kind: str, name: str) -> Any:
        (found,) = [it for it in self.all(kind) if it["metadata"]["name"] == name]
        return found

    def pod(self, role: str) -> Any:
        return self.one("Deployment", f"isleforge-{role}")["spec"]["template"]

    def selected(self, labels: dict[str, str]) -> list[str]:
        pods = {role: self.pod(role)["metadata"]["labels"] for role in ("coordinator", "worker")}
        return [role for role, has in pods.items() if labels.items() <= has.items()]


@pytest.fixture
def manifests(rendered: str) -> Manifests:
    return Manifests(rendered)


@dataclass
class Node:
    """Starts pods with Docker, taking all it can from their manifests."""

    manifests: Manifests
    image: str
    token: str
    folder: Path
    # Of the network, and of the volume that stands in for the claim.
    name: str
    containers: list[str] = field(default_factory=list)

    def start(self, role: str) -> str:
        pod = self.manifests.pod(role)["spec"]
        (container,) = pod["containers"]
        user, limits = pod["securityContext"], container["resources"]["limits"]
        flags = [
            f"--network={self.name}",
            f"--user={user['runAsUser']}:{user['runAsGroup']}",
            f"--cpus={limits['cpu']}",
            f"--memory={limits['memory']}B",
            f"--read-only={container['securityContext']['readOnlyRootFilesystem']}",
            f"--stop-timeout={pod['terminationGracePeriodSeconds']}",
            "--cap-drop=ALL",
            "--security-opt=no-new-privileges",
        ]
        for service in self.manifests.all("Service"):
            if role in self.manifests.selected(service["spec"]["selector"]):
                flags.append(f"--network-alias={service['metadata']['name']}")
        env = {it["name"]: it["value"] for it in container.get("env", [])}
        for source in container.get("envFrom", []):
            env |= self.manifests.one("ConfigMap", source["configMapRef"]["name"])["data"]
        flags += [f"--env={name}={value}" for name, value in env.items()]
        volumes = {volume["name"]: volume for volume in pod["volumes"]}
        for mount in container["volumeMounts"]:
            source, mode = (
                self.fill(volumes[mount["name"]]),
                "ro" if mount.get("readOnly") else "rw",
            )
            flags.append(f"--volume={source}:{mount['mountPath']}:{mode}")
        self.containers.append(run("docker", "create", *flags, self.image, *container["args"]))
        return run("docker", "start", self.containers[-1])

    def fill(self, volume: Any) -> str:
        if claim := volume.get("persistentVolumeClaim"):
            self.manifests.one("PersistentVolumeClaim", claim["claimName"])
            return self.name
        if secret := volume.get("secret"):
            self.manifests.one("Secret", secret["secretName"])
            files = {item["path"]: {"token": self.token}[item["key"]] for item in secret["items"]}
        else:
            files = self.manifests.one("ConfigMap", volume["configMap"]["name"])["data"]
        folder = self.folder / str(volume["name"])
        if not folder.exists():
            folder.mkdir()
            for name, text in files.items():
                (folder / name).write_text(text)
        return str(folder)

    def probe(self, address: str) -> list[bool]:
        """Calls each of the coordinator's probes as the kubelet would: with no token."""
        (container,) = self.manifests.pod("coordinator")["spec"]["containers"]
        ports = {port["name"]: port["containerPort"] for port in container["ports"]}

        def passes(probe: Any) -> bool:
            if http := probe.get("httpGet"):
                return get(f"http://{address}:{ports[http['port']]}{http['path']}")[0] == 200
            target, direct = f"{address}:{probe['grpc']['port']}", [("grpc.enable_http_proxy", 0)]
            with grpc.insecure_channel(target, direct) as channel:
                check: Any = channel.unary_unary("/grpc.health.v1.Health/Check")
                try:
                    return bool(check(b"", timeout=probe["timeoutSeconds"]) == SERVING)
                except grpc.RpcError:
                    return False

        return [passes(container[name]) for name in PROBES]


@pytest.fixture
def node(manifests: Manifests, image: str, token: str, tmp_path: Path) -> Iterator[Node]:
    node = Node(manifests, image, token, tmp_path, f"isleforge-test-{secrets.token_hex(4)}")
    run("docker", "network", "create", "--internal", node.name)
    run("docker", "volume", "create", node.name)
    yield node
    for container in node.containers:
        subprocess.run(["docker", "logs", container], check=False)
        run("docker", "rm", "--force", container)
    run("docker", "volume", "rm", node.name)
    run("docker", "network", "rm", node.name)


def test_the_manifests_pass_strict_validation(rendered: str, tmp_path: Path) -> None:
    def validate(text: str) -> "subprocess.CompletedProcess[str]":
        file = tmp_path / "all.yaml"
        file.write_text(text)
        command = [f"{Path(sys.executable).parent}/kubernetes-validate", "--strict", str(file)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    result = validate(rendered)
    assert result.returncode == 0, result.stdout + result.stderr
    # A kind with no schema would only be warned of.
    assert result.stdout.count("passed for resource") == len(Manifests(rendered).objects)
    assert validate(rendered.replace("readinessProbe", "readynessProbe")).returncode != 0


def test_the_objects_refer_to_each_other(manifests: Manifests) -> None:
    (service,), (scaler,) = manifests.all("Service"), manifests.all("HorizontalPodAutoscaler")
    assert manifests.selected(service["spec"]["selector"]) == ["coordinator"]
    (container,) = manifests.pod("coordinator")["spec"]["containers"]
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    assert {port["targetPort"]: port["port"] for port in service["spec"]["ports"]} == ports
    scaled = manifests.one("Deployment", scaler["spec"]["scaleTargetRef"]["name"])
    assert manifests.selected(scaled["spec"]["selector"]["matchLabels"]) == ["worker"]

    for role, way, end, peer in [
        ("coordinator", "ingress", "from", "worker"),
        ("worker", "egress", "to", "coordinator"),
    ]:
        policy = manifests.one("NetworkPolicy", f"isleforge-{role}")["spec"]
        assert manifests.selected(policy["podSelector"]["matchLabels"]) == [role]
        rule = policy[way][0]
        assert manifests.selected(rule[end][0]["podSelector"]["matchLabels"]) == [peer]
        assert [port["port"] for port in rule["ports"]] == [ports["grpc"]]


@pytest.mark.parametrize("role", ["coordinator", "worker"])
def test_the_pods_are_restricted(manifests: Manifests, role: str) -> None:
    pod = manifests.pod(role)["spec"]
    (container,) = pod["containers"]
    assert pod["securityContext"]["runAsNonRoot"]
    assert pod["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
    assert container["securityContext"] == {
        "allowPrivilegeEscalation": False,
        "readOnlyRootFilesystem": True,
        "capabilities": {"drop": ["ALL"]},
    }


def test_the_pods_run_the_shipped_job_and_pass_their_probes(node: Node, binary: Path) -> None:
    worker = node.start("worker")
    coordinator = Coordinator(binary, node.start("coordinator"), node.token)
    status = coordinator.wait_for_workers(1)
    limits = node.manifests.pod("worker")["spec"]["containers"][0]["resources"]["limits"]
    assert status["workers"][0]["threads"] == int(limits["cpu"])
    assert node.probe(coordinator.address()) == [True] * len(PROBES)
    assert get(f"http://{coordinator.address()}:7412/metrics")[0] == 401
    assert get(f"http://{coordinator.address()}:7412/metrics", node.token)[0] == 200
    asked = ["isleforge", "status", "--json", "--token-file=/secret/token"]
    assert json.loads(run("docker", "exec", coordinator.container, *asked))["game"] == "birds"

    run("docker", "stop", worker)
    assert inspect(worker)["State"]["ExitCode"] == 0, "an evicted worker leaves in good order"


def test_a_finished_run_stays_up_and_serves_its_levels(
    node: Node, binary: Path, tmp_path: Path
) -> None:
    (job,) = [it["data"] for it in node.manifests.all("ConfigMap") if "run.toml" in it["data"]]
    job["run.toml"] = 'game = "vector"\nstop.generations = 20\nexport.count = 3\n'
    first, worker = node.start("coordinator"), node.start("worker")
    ended = Coordinator(binary, first, node.token).wait_for_end()
    run(binary, "run", tmp_path / "job/run.toml", "--out", tmp_path / "local")

    # The pod is moved to another node, with its volume.
    run("docker", "stop", first)
    assert inspect(first)["State"]["ExitCode"] == 0
    coordinator = Coordinator(binary, node.start("coordinator"), node.token)
    assert coordinator.wait_for_end()["evaluations"] == ended["evaluations"]
    # Long enough for a worker to find the new pod and hear that the run is over.
    time.sleep(4)
    assert all(inspect(it)["State"]["Running"] for it in (coordinator.container, worker))
    assert node.probe(coordinator.address()) == [True] * len(PROBES)
    dashboard = f"http://{coordinator.address()}:7412"
    assert_same_levels(download_levels(dashboard, node.token), tmp_path / "local")
