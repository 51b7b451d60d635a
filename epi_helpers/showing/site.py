"""Executed notebooks as static pages. It needs neither SymPy nor a kernel."""

import html
import re
from collections.abc import Mapping
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .pages import anchor, link, page, render

Notebook = Mapping[str, Any]
INDEX = "index.html"
_CODE = HtmlFormatter(style="friendly", nobackground=True)
_EXPLORER = "application/vnd.jupyter.widget-view+json"


def _claims_marked(markup: str, claims: list[str], placed: set[str]) -> str:
    """Give each claim's block its id, the first time that it is shown."""
    waiting = iter(claims)

    def mark(match: re.Match[str]) -> str:
        claim = next(waiting, "")
        if not claim or claim in placed:
            return match[0]
        placed.add(claim)
        return f'<blockquote id="{anchor(claim)}"'

    return re.sub(r"<blockquote(?=[^>]*>\n<p><strong>)", mark, markup)


def _output(output: Mapping[str, Any], placed: set[str]) -> str:
    data, metadata = output.get("data", {}), output.get("metadata", {})
    if output["output_type"] == "error":
        return f'<pre class="failure">{html.escape(output["ename"])}: {html.escape(output["evalue"])}</pre>'
    if "image/png" in data:
        note = "<p><em>A still of the explorer. Open the notebook to move its sliders.</em></p>" * (_EXPLORER in data)
        alt = html.escape(data.get("text/plain", ""))
        return f'<img alt="{alt}" src="data:image/png;base64,{html.escape(data["image/png"].strip())}">{note}'
    if "text/markdown" in data:
        markup = _claims_marked(render(data["text/markdown"]), metadata.get("claims", []), placed)
        for claim in placed if "<table>" in markup and "<blockquote id" not in markup else ():
            cell = f"<code>{html.escape(claim)}</code>"
            markup = markup.replace(f">{cell}</td>", f'><a href="#{anchor(claim)}">{cell}</a></td>')
        return markup
    if "text/latex" in data:
        return render(f"${data['text/latex'].strip()}$".replace("$$$", "$$"))
    return f"<pre>{html.escape(output.get('text') or data.get('text/plain', ''))}</pre>"


def _prose(source: str, pages: Mapping[str, str]) -> str:
    """Links to notebooks become links to their pages; one to a page that was not made becomes text."""

    def relink(match: re.Match[str]) -> str:
        return f'<a href="{html.escape(pages[match[1]])}">{match[2]}</a>' if match[1] in pages else match[2]

    return re.sub(r'<a href="(?![a-z]+:|#)([^"]*?)(?:\.ipynb)?">(.*?)</a>', relink, render(source))


def _summary(ledger: Mapping[str, Any]) -> str:
    counts = ", ".join(f"{n} {verdict}" for verdict, n in ledger["counts"].items())
    return f"<p><strong>In this run:</strong> {counts}.</p>"


def _navigation(pages: Mapping[str, str]) -> str:
    links = [link(INDEX, "summary"), *(link(target, name.split("_", 1)[-1]) for name, target in pages.items())]
    return f'<nav class="papers">{" ".join(links)}</nav>'


def notebook_page(
    notebook: Notebook, ledger: Mapping[str, Any] | None, pages: Mapping[str, str], failure: str = ""
) -> str:
    """The opening cell is the summary; the contents follow it, then the rest with its code folded."""
    parts = []
    placed: set[str] = set()
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            parts.append(_prose(cell["source"], pages))
        elif cell["cell_type"] == "code":
            code = f"<details><summary>code</summary>{highlight(cell['source'], PythonLexer(), _CODE)}</details>"
            parts.append(code + "".join(_output(output, placed) for output in cell["outputs"]))
    headings: list[str] = []

    def number(match: re.Match[str]) -> str:
        headings.append(f'<li><a href="#section-{len(headings) + 1}">{match[1]}</a></li>')
        return f'<h2 id="section-{len(headings)}">{match[1]}</h2>'

    opening, *rest = parts or [""]
    body = re.sub(r"<h2>(.*?)</h2>", number, "\n".join(rest))
    contents = f'<nav class="contents"><p><strong>Contents</strong></p><ol>{"".join(headings)}</ol></nav>'
    warning = f'<p class="failure">This notebook stopped: {html.escape(failure)}</p>' if failure else ""
    title = re.search(r"<h1>(.*?)</h1>", opening)
    whole = _navigation(pages) + warning + opening + (_summary(ledger) if ledger else "") + contents + body
    return page(
        html.unescape(re.sub("<.*?>", "", title[1])) if title else "Notebook", whole, _CODE.get_style_defs(".highlight")
    )


def index_page(
    papers: Mapping[str, tuple[Mapping[str, Any], str]], failures: Mapping[str, str], pages: Mapping[str, str]
) -> str:
    """Every paper of this run: its counts, its chief finding, and a link to each claim."""
    parts = [_navigation(pages), "<h1>Epidemic models, re-derived</h1>"]
    parts.append("<p>Each page derives a paper's results from its equations and sets them beside what it prints.</p>")
    parts.append("<p>The verdicts rest on a transcription. Check the published page before you cite one.</p>")
    parts += [f'<p class="failure">{link(pages[n], n)} stopped: {html.escape(why)}</p>' for n, why in failures.items()]
    for name, (ledger, headline) in papers.items():
        parts += [f"<h2>{link(pages[name], ledger['title'])}</h2>", _summary(ledger), render(headline)]
        for verdict in ledger["counts"]:
            claims = [claim["id"] for claim in ledger["claims"] if claim["verdict"] == verdict]
            links = ", ".join(link(f"{pages[name]}#{anchor(claim)}", claim) for claim in claims)
            parts += [f"<details><summary>{len(claims)} {verdict}</summary><nav>{links}</nav></details>"] * bool(claims)
    return page("Epidemic models, re-derived", "\n".join(parts))
