"""A whole audit as tables: the ledger, the erratum, the findings, several papers at a glance."""

from collections.abc import Iterable, Mapping

from ..auditing.results import VERDICTS, Check, Finding, Ledger, cells
from ..reading.paper import Paper
from .checks import derived_latex, is_statement, printed_latex, row_label, statement, title
from .latex import width
from .markdown import MARKS, Text, cited, code, escaped, quote, sentence, table

LONGEST = 45  # characters of a formula in the erratum


def counts_markdown(ledger: Ledger) -> str:
    return " · ".join(f"{MARKS[verdict]} {n} {verdict}" for verdict, n in ledger.counts.items())


def findings_markdown(findings: Iterable[Finding], paper: Paper) -> Text:
    def model(finding: Finding) -> str:
        whose = "our model" if paper.variants[finding.model].inferred else "model"
        return f", in {whose} {code(finding.model)}" if len(paper.variants) > 1 else ""

    found = [f"⚠ **Finding** ({code(f.kind)}{model(f)}). {sentence(f.message, paper)}" for f in findings]
    return Text(quote(found or ["No finding."]))


def ledger_markdown(ledger: Ledger) -> Text:
    rows = [
        [
            f"{MARKS[check.verdict]}&nbsp;{check.verdict}",
            code(check.claim.id),
            escaped(check.claim.says),
            escaped(check.claim.where),
            check.basis or (check.cause.kind if check.cause else ""),
        ]
        for check in ledger.checks
    ]
    parts = [counts_markdown(ledger), table(["verdict", "claim", "says", "where", "basis or cause"], rows)]
    return Text(
        "\n\n".join([*parts, *([findings_markdown(ledger.findings, ledger.paper).markdown] if ledger.findings else [])])
    )


def _correction(check: Check) -> str:
    claim = check.claim
    if is_statement(claim):
        story, found, mend = check.message.partition("It does hold")
        return f"Printed: {statement(claim)}. {sentence(found + mend or story, check.paper)}"
    if not check.derived or claim.quantity == "steady-state":
        return sentence(check.message, check.paper)
    pairs = [(row_label(claim, key), printed_latex(check, key), derived_latex(check, key)) for key in check.wrong]
    if len(pairs) > 4 or any(width(old) > LONGEST or width(new) > LONGEST for _, old, new in pairs):
        places = ", ".join(label for label, _, _ in pairs) if len(cells(claim.printed)) > 1 else "it"
        return f"For {places}, read what is derived under claim {code(claim.id)}."
    return " ".join(
        f"{f'For {label}, printed' if label else 'Printed'} ${old}$, should read ${new}$." for label, old, new in pairs
    )


def erratum(ledger: Ledger) -> Text:
    """What is printed and what it should read, with causes. What changes a conclusion comes first."""
    sections = []
    told: dict[str, int] = {}
    for heading, changes in (("These change a conclusion", True), ("These leave the conclusions standing", False)):
        items = []
        for number, check in enumerate(ledger.discrepancies, 1):
            if check.changes_conclusion != changes:
                continue
            cause = ""
            if check.cause:
                first = told.setdefault(check.cause.message, number)
                repeated = first != number and check.cause.kind == "model"
                cause = (
                    f" *Cause:* {f'as in item {first}.' if repeated else sentence(check.cause.message, ledger.paper)}"
                )
            where = (
                f" *{cited(check.claim.where[0].upper() + check.claim.where[1:])}.*".replace("*equation", "*Equation")
                if check.claim.where
                else ""
            )
            items.append(f"{number}. **{title(check.claim)}**{where} {_correction(check)}{cause}")
        sections += [f"**{heading}.**", "\n".join(items)] if items else []
    return Text("\n\n".join(sections) or "Nothing needs correcting.")


def glance_markdown(ledgers: Mapping[str, Ledger]) -> Text:
    rows = [
        [escaped(name), *map(str, ledger.counts.values()), sentence(ledger.headline, ledger.paper)]
        for name, ledger in ledgers.items()
    ]
    return Text(table(["paper", *(MARKS[verdict] for verdict in VERDICTS), "chief finding"], rows))
