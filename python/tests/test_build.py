"""The wheels of a release."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

BACKEND = Path(__file__).parents[1] / "build_backend.py"


@pytest.mark.parametrize("program, target, release, wheel", [
    ("plouvain", "darwin/arm64", "v1.2.0", "plouvain-1.2.0-py3-none-macosx_12_0_arm64.whl"),
    ("plouvain.exe", "windows/amd64", "v1.2.0-rc.1-3-ga", "plouvain-1.2.0rc1+3.ga-py3-none-win_amd64.whl"),
    ("plouvain.exe", "windows/amd64", "1234567-dirty", "plouvain-0.0.0+1234567.dirty-py3-none-win_amd64.whl"),
])
def test_release_wheel(tmp_path: Path, program: str, target: str, release: str, wheel: str) -> None:
    (tmp_path / program).write_bytes(b"program")
    subprocess.run([sys.executable, str(BACKEND), program, target, release, "."], cwd=tmp_path, check=True)
    with zipfile.ZipFile(tmp_path / wheel) as archive:
        assert archive.getinfo(f"plouvain/bin/{program}").external_attr >> 16 == 0o100755
        assert wheel.split("-")[1] in archive.read("plouvain/_version.py").decode()
        (metadata,) = (name for name in archive.namelist() if name.endswith("/METADATA"))
        assert archive.read(metadata).startswith(b"Metadata-Version: 2.2\n")  # as an sdist's must
