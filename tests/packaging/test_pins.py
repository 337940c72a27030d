import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[2]
SYSTEMS = {
    "linux": ("linux", "Linux", "x86_64"),
    "arm-linux": ("linux", "Linux", "aarch64"),
    "windows": ("win32", "Windows", "AMD64"),
    "macos": ("darwin", "Darwin", "arm64"),
}


def applying(lines, system):
    values = zip(("sys_platform", "platform_system", "platform_machine"), system, strict=True)
    markers = dict(values, extra="")
    requirements = map(Requirement, lines)
    return [each for each in requirements if not each.marker or each.marker.evaluate(markers)]


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_everything_that_is_needed_has_one_exact_pin(system):
    lines = (CHECKOUT / "packaging" / "constraints.txt").read_text().splitlines()
    pins = {}
    for pin in applying([line for line in lines if line and line[0] != "#"], system):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        assert pins.setdefault(canonicalize_name(pin.name), exact.version) == exact.version

    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    direct = applying(project["dependencies"] + project["optional-dependencies"]["test"], system)
    for requirement in direct:
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier

    pending, needed = direct, set()
    while pending:
        name = canonicalize_name(pending.pop().name)
        if name not in needed:
            needed.add(name)
            pending += applying(metadata.requires(name) or [], system)
    assert needed - pins.keys() == set()
