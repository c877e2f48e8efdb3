import subprocess

SYS_NAME = "1.3.6.1.2.1.1.5.0"


def name_of(device):
    """The manager under test."""
    command = ["snmpget", "-v2c", "-cpublic", "-Oqv", device["addresses"][0], SYS_NAME]
    return subprocess.check_output(command, text=True).strip().strip('"')


def test_a_change_and_its_undo(lab):
    device = lab("GET", "/devices/1")
    before = name_of(device)
    lab("PUT", "/devices/1/values/sysName.0", {"value": "renamed"})
    assert name_of(device) == "renamed"

    [change] = lab("GET", "/changes")["changes"]
    lab("DELETE", f"/changes/{change['id']}")
    assert name_of(device) == before


def test_added_devices(lab):
    added = lab("POST", "/devices", {"name": "edge", "source": "switch.snmprec", "count": 2})
    assert [name_of(device) for device in added["devices"]] == ["edge-1", "edge-2"]
