"""The package as someone else installs it: no checkout, no kernel of ours, no privileges."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.installed
NOBODY = 65534


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert result.returncode in (0, 1) and "Traceback" not in result.stderr, result.stderr
    return result


def can_drop_privileges():
    """Root can become nobody only if nobody may run this interpreter."""
    if not hasattr(os, "geteuid") or os.geteuid() != 0:
        return False
    return all(folder.stat().st_mode & 0o001 for folder in Path(sys.base_prefix).resolve().parents)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_reproduce_and_audit_in_an_empty_folder(source):
    with tempfile.TemporaryDirectory(prefix="epi companion ") as name:
        top = Path(name)
        top.chmod(0o755)
        run(sys.executable, "-m", "venv", top / "env", check=True)
        scripts = top / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = [scripts / "python", "-m", "pip", "--disable-pip-version-check"]
        if source == "wheel":
            run(*pip, "wheel", "--no-deps", "--wheel-dir", top, ROOT, check=True)
        package = next(top.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
        run(*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.lock", package, check=True)

        work = top / "an empty folder"
        foreign = work / ".jupyter-data/kernels/python3"
        foreign.mkdir(parents=True)
        (foreign / "kernel.json").write_text('{"argv": ["another-python"], "display_name": "x", "language": "python"}')
        options = {"cwd": work, "env": os.environ | {"HOME": str(work), "JUPYTER_PATH": str(work / ".jupyter-data")}}
        if can_drop_privileges():
            shutil.chown(work, NOBODY)
            options |= {"user": NOBODY, "group": NOBODY}
        command = scripts / "epi-companion"

        assert run(command, "reproduce", *([] if source == "wheel" else ["measles"]), **options).returncode == 0
        assert len(json.loads((work / "build/ledger.json").read_text())) == (5 if source == "wheel" else 1)
        assert run(command, "copy", **options).returncode == 0
        assert "1 uncheckable" in run(command, "audit", "data/measles.yaml", **options).stdout
        refusal = subprocess.run(
            [command, "export", "data/measles.yaml", "--out", "m.xml"], capture_output=True, **options
        )
        assert refusal.returncode == 2 and b"pip install python-libsbml" in refusal.stderr
