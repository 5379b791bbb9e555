import re
import shutil

import pytest

from lasalle.transcript.pdf import compile_pdf
from symbolic.statement.errors import Location

FLAWS = re.compile(
    r"Overfull \\hbox.*|.*undefined.*|.*multiply.defined.*|Missing character.*|.*Font Warning.*"
)


@pytest.fixture
def tex():
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed (texlive-latex-base and texlive-latex-recommended)")


@pytest.fixture
def flaws_of(tex):
    """Compiles a document, and gives the complaints in its log."""
    return lambda document: FLAWS.findall(compile_pdf(document, Location("test")).log)
