"""One page that a referee could attach to a review."""

import html

from ..auditing.results import Check, Ledger, place
from .checks import checks_markdown, derived_latex, is_statement
from .ledgers import counts_markdown, erratum, findings_markdown
from .markdown import code, escaped
from .objects import analysis_markdown, named_markdown, paper_markdown, scenario_markdown, variant_markdown
from .pages import anchor, link, page, render

_LIMITS = (
    "Each verdict compares what was typed into the paper file with what follows from its equations. "
    "Check a discrepancy against the published text before you cite it. A number is judged at the digits printed. "
    "An uncheckable or undecided claim is neither a pass nor a fault."
)


def _claim(check: Check) -> str:
    """A claim, with its corrections as LaTeX to copy."""
    markup = render(checks_markdown([check]).markdown)
    markup = markup.replace("<blockquote", f'<blockquote id="{anchor(check.claim.id)}"', 1)
    if not check.wrong or not check.derived or is_statement(check.claim):
        return markup
    lines = [
        f"% {place(check.claim, key)}\n" * (key is not None) + derived_latex(check, key, brief=False)
        for key in check.wrong
    ]
    source = html.escape("\n".join(lines).replace(r"\lt", "<").replace(r"\gt", ">"))
    return f'{markup}<details open><summary>Corrected, as LaTeX</summary><pre class="latex">{source}</pre></details>'


def report_html(ledger: Ledger) -> str:
    paper = ledger.paper
    summary = [f"# {escaped(paper.title)}", escaped(paper.citation), f"**{counts_markdown(ledger)}**", _LIMITS]
    summary += ["## Suggested corrections", erratum(ledger).markdown]
    if ledger.findings:
        summary += ["## Findings on the model", findings_markdown(ledger.findings, paper).markdown]
    ordered = [*ledger.discrepancies, *(check for check in ledger.checks if check.verdict != "discrepant")]
    links = ", ".join(link(f"#{anchor(check.claim.id)}", check.claim.id) for check in ordered)
    claims = f"<h2>Every claim</h2><nav>{links}</nav>{''.join(map(_claim, ordered))}" if ordered else ""
    models = [
        "## What was audited",
        paper_markdown(paper),
        named_markdown(paper.definitions) if paper.definitions else "",
    ]
    for name, scenario in paper.scenarios.items():
        models += [f"**Scenario {code(name)}**", scenario_markdown(scenario)]
    for analysis in ledger.analyses:
        variant = paper.variants[analysis.model]
        models += [
            f"### Model {escaped(analysis.model)}",
            variant_markdown(variant),
            analysis_markdown(analysis, paper),
        ]
    return page(f"Audit: {paper.title}", render("\n\n".join(summary)) + claims + render("\n\n".join(models)))
