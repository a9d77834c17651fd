import re
import shlex
import shutil

from support.command import SAMPLE, Project
from support.corpus import ROOT


def test_the_console_examples_print_what_the_page_shows(tmp_path):
    project = Project(tmp_path, cache=tmp_path.parent / "cache")
    project.write("examples/WETTER_1.0.pdf", SAMPLE.read_bytes())
    page = (ROOT / "docs/reference/commands.md").read_text("utf-8")
    examples = re.findall(r"```console\n\$ miggen (.*?)\n(.*?)(?:…\n)?```", page, re.DOTALL)
    assert len(examples) == 3
    for command, shown in examples:
        if command.startswith("diff"):
            shutil.copytree(ROOT / "extracted/aperak", project.root / "extracted/aperak")
        result = project.succeed(*shlex.split(command))
        assert (result.out + result.err).replace("\\", "/").startswith(shown)
