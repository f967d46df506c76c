"""Typesetting with pdflatex."""

import re
import subprocess

from tests.support.programs import require


def pages(tables, folder, *, packages=(), size=12):
    """The pages that the tables take, each begun on a new one below a caption. Nothing may overflow."""
    require("pdflatex")
    preamble = "".join(rf"\usepackage{{{package}}}" for package in packages)
    body = "\\newpage\n".join(f"A caption.\\par\n{table}" for table in tables)
    source = rf"\documentclass[{size}pt]{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    (folder / "t.tex").write_text(source, "utf-8")
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "t.tex"], cwd=folder, capture_output=True)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log
    assert "Overfull" not in log, log
    return int(re.search(r"\((\d+) pages?", log)[1])
