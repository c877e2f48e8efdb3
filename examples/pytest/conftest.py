import json, os, pathlib, signal, subprocess, urllib.request
import pytest

LAB = pathlib.Path(__file__).with_name("lab.yaml")


@pytest.fixture
def lab():
    """Starts the lab, and yields a function that calls its API."""
    command = ["npx", "mibwright", "simulate", LAB, "--ui", "127.0.0.1:0", "--log-format", "json"]
    env = {**os.environ, "MIBWRIGHT_TOKEN": os.urandom(16).hex()}
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, start_new_session=True) as process:
        api = json.loads(process.stdout.readline())["api"]
        headers = {"Authorization": "Bearer " + env["MIBWRIGHT_TOKEN"]}

        def call(method, path, body=None):
            request = urllib.request.Request(api + path, json.dumps(body or {}).encode(), headers, method=method)
            return json.load(urllib.request.urlopen(request))

        yield call
        os.killpg(process.pid, signal.SIGTERM)
