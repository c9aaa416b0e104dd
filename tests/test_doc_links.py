"""What the docs point at is there: pages, headings, modules and tests."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = ["README.md", "corpora/README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]


def prose(path):
    return re.sub(r"^ *```.*?^ *```", "", path.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(ROOT / page)))
    return [link for link in found if "://" not in link]


def anchors(path):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    assert [link for link in links(page) if not resolves(link, ROOT / page)] == []


def test_the_readme_leads_to_every_page():
    linked = {link.partition("#")[0] for link in links("README.md")}
    assert {page for page in PAGES if page.startswith("docs/")} - linked == set()


@pytest.mark.parametrize("page", PAGES)
def test_the_modules_that_are_named_exist(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    named = re.findall(r"(?<![\w/])(?:lig|repair|ltfg|bench|corpora|examples|tests)/[\w/-]+\.(?:py|toml)\b(?!::)", text)
    named += [f"{package}/{name}.py" for package, name in re.findall(r"python -m (bench|corpora)\.(\w+)", text)]
    assert [name for name in named if not (ROOT / name).is_file()] == []


def test_each_idea_of_the_papers_has_a_module_and_a_test():
    rows = re.findall(r"^\| (?!idea |--- ).*", prose(ROOT / "docs/papers.md"), re.MULTILINE)
    assert rows
    for row in rows:
        modules, test = (re.findall(r"`(.*?)`", cell) for cell in row.split("|")[2:4])
        file, name = test[0].split("::")
        assert modules and all((ROOT / module).is_file() for module in modules), row
        assert f"\ndef {name}(" in (ROOT / "tests" / file).read_text(encoding="utf-8"), row
