"""Writes NOTICES.md: the terms of every crate in the binary or the wheel, on any system. With --check, compares."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
HEAD = """# Notices

Pass this file on with any `sopt` binary or wheel. `.ci/notices.py` makes it from the licence files of their crates.
Where a crate offers a choice, its MIT terms are given.

This software is based in part on the work of the Independent JPEG Group, through the crate `jpeg-encoder`.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def linked_crates() -> list[dict[str, Any]]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--package=sopt-python", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    crates = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], "v" + crate["version"]) in linked]


def terms(crate: dict[str, Any]) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    is_legal = re.compile("licen[cs]e|copying|copyright|notice", re.IGNORECASE).match
    files = sorted(path for path in folder.iterdir() if path.is_file() and is_legal(path.name))
    mit = [path for path in files if "MIT" in path.name.upper()]
    if mit and " AND " not in crate["license"]:
        files = mit + [path for path in files if path.name.upper().startswith("NOTICE")]
    return [path.read_text(encoding="utf-8") for path in files] or [f"{crate['license']}; see {crate['repository']}"]


def notices() -> str:
    texts: dict[str, str] = {}
    users: defaultdict[str, set[str]] = defaultdict(set)
    for crate in sorted(linked_crates(), key=lambda crate: (crate["name"], crate["version"])):
        for text in terms(crate):
            words = " ".join(text.split())
            texts.setdefault(words, "\n".join(line.rstrip() for line in text.strip("\n").splitlines()))
            users[words].add(crate["name"])
    return HEAD + "".join(
        f"\n## {', '.join(sorted(users[words]))}\n\n~~~~text\n{text}\n~~~~\n" for words, text in texts.items()
    )


if __name__ == "__main__":
    path = ROOT / "NOTICES.md"
    if "--check" not in sys.argv:
        path.write_text(notices(), encoding="utf-8")
    elif path.read_text(encoding="utf-8") != notices():
        sys.exit("NOTICES.md is out of date; run python3 .ci/notices.py")
