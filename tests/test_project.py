"""The project's own promises: its layers, its dependencies, its public names and its documents."""

import ast
import doctest
import re
import shlex
import tomllib

import pytest
import yaml
from support import PAPERS, ROOT

import epi_helpers as eh
from epi_helpers.cli.main import main
from epi_helpers.reading import limits
from epi_helpers.reading.shapes import SHAPES

LAYERS = ["maths", "reading", "auditing", "showing", "cli"]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DOCUMENTS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way_and_no_code_knows_a_paper(layer):
    for path in (ROOT / "epi_helpers" / layer).rglob("*.py"):
        source = path.read_text("utf-8")
        imports = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom) and node.level > 1)
        assert not {(node.module or "").split(".")[0] for node in imports} & set(LAYERS[LAYERS.index(layer) + 1 :]), (
            path
        )
        assert not any(paper.stem.split("_")[0] in source.lower() for paper in PAPERS), path


def test_environment_yml_is_in_step_with_pyproject():
    extras = PROJECT["optional-dependencies"]
    checks = [requirement for requirement in extras["test"] if re.match("nbval|pytest>", requirement)]
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"], *extras["lab"], *checks}
    assert {entry for entry in listed if isinstance(entry, str)} == expected


def test_every_dependency_is_pinned():
    pinned = re.findall(r"^([\w.-]+)==", (ROOT / "requirements.lock").read_text().lower().replace("_", "-"), re.M)
    wanted = [*PROJECT["dependencies"], *(r for extra in PROJECT["optional-dependencies"].values() for r in extra)]
    assert {requirement.split(">")[0] for requirement in wanted} <= set(pinned)


def test_the_reference_names_all_that_is_public():
    api, reference = ((ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "format.md"))
    assert [name for name in eh.__all__ if not (getattr(eh, name) and re.search(rf"`{name}\b", api))] == []
    assert [quantity for quantity in SHAPES if f"`{quantity}`" not in reference] == []
    assert [name for name, limit in vars(limits).items() if name.isupper() and f"{limit:,}" not in reference] == []


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_a_document_works(path, tmp_path, monkeypatch, capsys):
    """Links lead somewhere, a `yaml NAME` block is saved as that file, and examples give the output shown."""
    text = path.read_text("utf-8")
    assert all((path.parent / link).exists() for link in re.findall(r"\]\((?!http|#)([^)#]+)", text))
    monkeypatch.chdir(tmp_path)
    main(["copy"])
    scope = {}
    for language, name, body in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.M | re.S):
        if language == "yaml" and name:
            (tmp_path / name).write_text(body, "utf-8")
            eh.load(name)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(body, scope, path.name, None, 0)
            assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed == 0
            scope = example.globs
        elif language == "console":
            for command, shown in re.findall(r"^\$ epi-companion (.*)\n([^$]*)", body, re.M):
                capsys.readouterr()
                main(shlex.split(command))
                printed = "".join(capsys.readouterr())
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
