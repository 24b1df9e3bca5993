"""Sets up .venv if need be, and starts the dashboard. It needs only Python, on any system."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The Makefile reads and writes it too.
INSTALLED = ENVIRONMENT / "app-installed"


def is_installed() -> bool:
    changed = max((ROOT / name).stat().st_mtime for name in ("pyproject.toml", "requirements.txt"))
    return PYTHON.exists() and INSTALLED.exists() and INSTALLED.stat().st_mtime >= changed


def install() -> None:
    print("Setting up equipatrol. This takes some minutes, and about 2 GB of disk.", flush=True)
    # Also where there is one, since an interrupted start may have left it without pip.
    subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--prefer-binary", "--editable", str(ROOT)]
    subprocess.run(pip, check=True)
    INSTALLED.touch()


def main(arguments: list[str]) -> int:
    try:
        if not is_installed():
            install()
    except (OSError, subprocess.CalledProcessError):
        print(
            "equipatrol could not be set up. Check the network and the free space, and start it "
            f"again. {ROOT / 'docs' / 'install.md'} lists other causes.",
            file=sys.stderr,
        )
        return 1
    # From its own folder, so that it runs even after that has been moved.
    return subprocess.call([PYTHON, "-m", "equipatrol", *arguments], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
