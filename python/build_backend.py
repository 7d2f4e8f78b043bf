"""Builds the Python package, with only the standard library and Go.

pip calls build_wheel and build_sdist (PEP 517). scripts/release.sh runs this file
to wrap a program that it has already built:

    python3 python/build_backend.py PROGRAM OS/ARCH VERSION FOLDER
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import shutil
import stat
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parent
ROOT = SOURCE.parent

METADATA = """\
Metadata-Version: 2.2
Name: plouvain
Version: {version}
Summary: Parallel Louvain and Leiden community detection
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Classifier: Typing :: Typed
Description-Content-Type: text/markdown

{description}"""

WHEEL = """\
Wheel-Version: 1.0
Generator: plouvain
Root-Is-Purelib: false
"""

ENTRY_POINTS = """\
[console_scripts]
plouvain = plouvain_launcher:main

[networkx.backends]
plouvain = plouvain.networkx_backend

[networkx.backend_info]
plouvain = plouvain_networkx_info:backend_info
"""

# The program is built without cgo, so one Linux wheel serves glibc and musl. Go needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """Compile the program for this machine, and wrap it."""
    if shutil.which("go") is None:
        raise SystemExit("building plouvain from source needs Go on the path; a released wheel does not")
    release = describe_checkout()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["go", "build", "-buildvcs=false", "-ldflags", f"-s -w -X main.release={release}",
             "-o", folder + os.sep, "./cmd/plouvain"],
            cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"}, check=True,
        )
        target = "/".join(output_of("go", "env", "GOOS", "GOARCH").split())
        tag = PLATFORM_TAGS.get(target, re.sub(r"[-.]", "_", sysconfig.get_platform()))
        return write_wheel(next(Path(folder).iterdir()), tag, release, Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Archive the files that git tracks, but for the studies' results."""
    release = describe_checkout()
    name = f"plouvain-{python_version(release)}"
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        for path in output_of("git", "ls-files", "--", ":!results").splitlines():
            archive.add(ROOT / path, f"{name}/{path}")
        for path, content in {"PKG-INFO": metadata(release), "RELEASE": release.encode()}.items():
            entry = tarfile.TarInfo(f"{name}/{path}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return f"{name}.tar.gz"


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.strip()


def describe_checkout() -> str:
    if (ROOT / "RELEASE").exists():  # an unpacked sdist
        return (ROOT / "RELEASE").read_text()
    try:
        return output_of("git", "describe", "--tags", "--always", "--dirty")
    except (OSError, subprocess.CalledProcessError):
        return "development"


def python_version(release: str) -> str:
    """Spell a release as PEP 440 does: v1.2.0-rc.1-3-gabc becomes 1.2.0rc1+3.gabc."""
    tagged = re.match(r"v?(\d+(?:\.\d+)+)(?:-?(?:(a)lpha|(b)eta|(rc))\.?(\d+))?", release)
    public = "".join(filter(None, tagged.groups())) if tagged else "0.0.0"
    local = ".".join(re.findall(r"[a-z0-9]+", release[tagged.end() if tagged else 0:].lower()))
    return f"{public}+{local}" if local else public


def metadata(release: str) -> bytes:
    description = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    return METADATA.format(version=python_version(release), description=description).encode()


def write_wheel(program: Path, platform_tag: str, release: str, folder: Path) -> str:
    """Write the wheel into folder, the same bytes for the same program, and return its name."""
    name = f"plouvain-{python_version(release)}"
    info, executable = f"{name}.dist-info", f"plouvain/bin/{program.name}"
    sources = [*SOURCE.glob("plouvain/*.py"), SOURCE / "plouvain/py.typed", *SOURCE.glob("plouvain_*.py")]
    files = {path.relative_to(SOURCE).as_posix(): path.read_bytes() for path in sorted(sources)}
    files["plouvain/_version.py"] = f'__version__ = "{python_version(release)}"\n'.encode()
    files[executable] = program.read_bytes()
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform_tag.split("."))
    files[f"{info}/WHEEL"] = (WHEEL + tags).encode()
    files[f"{info}/METADATA"] = metadata(release)
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    record = "".join(f"{path},sha256={digest(content)},{len(content)}\n" for path, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"{name}-py3-none-{platform_tag}.whl"
    with zipfile.ZipFile(folder / wheel, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (stat.S_IFREG | (0o755 if path == executable else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    if len(sys.argv) != 5 or sys.argv[2] not in PLATFORM_TAGS:
        raise SystemExit(f"{__doc__}\nOS/ARCH is one of {', '.join(PLATFORM_TAGS)}.")
    print(write_wheel(Path(sys.argv[1]), PLATFORM_TAGS[sys.argv[2]], sys.argv[3], Path(sys.argv[4])))
