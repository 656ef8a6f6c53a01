"""The manual is true, and whole."""

import re
from pathlib import Path

import pytest


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/tutorial-calculix.md",
        "docs/python.md",
    ],
)
def test_every_command_and_example_runs(page, checkout, shell):
    # A case is saved under the name in its first line. Each language's blocks make one script.
    scripts = {"sh": [], "python": []}
    for language, text in blocks(checkout / page):
        if language == "toml":
            Path(text.splitlines()[0].removeprefix("# ")).write_text(text)
        elif language != "text":
            scripts[language] += text.splitlines()
    in_checkout = [line for line in scripts["sh"] if line.startswith("scripts/")]
    for line in in_checkout:
        if line.split()[0] != "scripts/test":  # That is what runs this test.
            assert "Report: " in shell(line, folder=checkout)
    shell("\n".join(line for line in scripts["sh"] if line not in in_checkout))
    Path("page.py").write_text("\n".join(scripts["python"]))
    shell("python page.py")
    assert list(Path().rglob("report.html"))


def test_the_three_dof_example_is_short_and_draws_its_plots(checkout, shell):
    example = checkout / "examples" / "three_dof.py"
    assert len(example.read_text().splitlines()) < 40
    assert "stopped" not in shell(f"python '{example}'")
    assert Path("three_dof.png").stat().st_size > 50_000


# A reader asks for a key by name, or lists it as one that it expects.
READERS = "has|is_number|number|number_or|integer|flag|flag_or|text|choice|numbers|tables?|node"
ASKED = rf'[.>](?:{READERS})\(\s*("\w+")'
LISTS = r"[.>](?:expect|allow|which)\(|keys\(\) \{\s*return |keys\.end\(\),\s*"
LISTED = rf"(?:{LISTS})(\{{[^;]*?\}})[);]"


def test_every_key_of_a_case_is_in_the_manual(checkout):
    sources = [path for room in ("src", "kernels") for path in (checkout / room).rglob("*.[ch]pp")]
    code = "".join(path.read_text() for path in sources)
    keys = set(re.findall(r'"(\w+)"', " ".join(re.findall(ASKED, code) + re.findall(LISTED, code))))
    assert {"slip_force", "rigid_modes", "record_every", "modal_filter", "extends"} <= keys
    manual = "".join(path.read_text() for path in (checkout / "docs").glob("*.md"))
    as_code = " ".join(re.findall(r"`([^`\n]+)`", manual))
    assert keys - set(re.findall(r"\w+", as_code)) == set()


def test_every_link_leads_somewhere(checkout):
    pages = [checkout / "README.md", *checkout.glob("docs/*.md"), *checkout.glob("cases/*/*.md")]
    broken = []
    for page in pages:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []
