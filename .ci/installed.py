"""Install from a built wheel and from a git URL, away from the checkout, and use each install."""

import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        subprocess.run([sys.executable, "-m", "build", "-q", "-w", "-o", ".", ROOT], check=True)
        subprocess.run([sys.executable, "-m", "venv", "env"], check=True)
        pip = ["env/bin/python", "-m", "pip", "--quiet"]
        subprocess.run([*pip, "install", "--no-compile", *Path().glob("*.whl")], check=True)
        use("the wheel")
        subprocess.run([*pip, "uninstall", "--yes", "paretolens"], check=True)
        subprocess.run([*pip, "install", "--no-deps", f"git+{ROOT.as_uri()}"], check=True)
        use("the git URL")


def use(source: str) -> None:
    Path("crash.study").unlink(missing_ok=True)
    run = ["env/bin/paretolens", "run", "crashworthiness", "--budget", "300", "--seed", "1"]
    printed = subprocess.check_output([*run, "--study", "crash.study"], text=True)
    assert len(printed.splitlines()) == 101
    export = ["env/bin/paretolens", "export", "crash.study", "--out", "report.html"]
    subprocess.run(export, check=True)
    assert "<svg" in Path("report.html").read_text(encoding="utf-8")

    serve = ["env/bin/paretolens", "open", "--no-browser", "--port", "0", "--workspace", "studies"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://[\d.:]+", server.stderr.readline())[0]
            page = fetch(address).decode()
            for asset in (ROOT / "assets").rglob("*.*"):
                path = f"/assets/{asset.relative_to(ROOT / 'assets').as_posix()}"
                assert fetch(address + path) == asset.read_bytes(), path
                assert asset.suffix == ".svg" or path in page, path
        finally:
            server.terminate()
    print(f"Installed from {source}: the example runs, and the page has its styles and scripts.")


def fetch(address: str) -> bytes:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, timeout=60) as response:
        return response.read()


if __name__ == "__main__":
    main()
