"""Open exported files with programs that did not write them."""

import re
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pypdfium2


def compiled(source):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    result = subprocess.run([*command, source.name], cwd=source.parent, capture_output=True)
    log = result.stdout.decode(errors="replace")
    assert result.returncode == 0, log[-1500:]
    assert not re.search(r"Overfull \\vbox|Missing character", log), log[-1500:]
    return source.with_suffix(".pdf")


def pdf_texts(path):
    """Of each page, with single spaces."""
    pages = pypdfium2.PdfDocument(path)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


def pdf_pixels(path, page=0, scale=1):
    return np.asarray(pypdfium2.PdfDocument(path)[page].render(scale).to_pil().convert("RGB"))


def pdf_has_images(path):
    kinds = {item.type for page in pypdfium2.PdfDocument(path) for item in page.get_objects()}
    return pypdfium2.raw.FPDF_PAGEOBJ_IMAGE in kinds


def pptx_parts(path, kind="slides"):
    """The XML of each slide, or of each page of notes with "notesSlides"."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if re.fullmatch(rf"ppt/{kind}/\w+.xml", name)]
        names.sort(key=lambda name: (len(name), name))
        return [ElementTree.fromstring(archive.read(name)) for name in names]


def text_of(element):
    return "".join(element.itertext()).replace("\N{NO-BREAK SPACE}", " ")
