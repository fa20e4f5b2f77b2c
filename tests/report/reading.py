"""Reading back what was written: the page without a browser, and the workbook with openpyxl."""

import io
import json
import re
from html import unescape

import openpyxl

from abasto.report import page, workbook


class Report:
    def __init__(self, edition):
        self.html = page.render(edition)
        self.sections = dict(re.findall(r'<section id="(.*?)".*?>(.*?)</section>', self.html, re.S))

    def __getitem__(self, section):
        """Its words, on one line."""
        markup = re.sub(r"<script.*?</script>", "", self.sections[section], flags=re.S)
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", markup)).split())

    def traces(self, section):
        """The traces of each of its charts."""
        found = re.findall(r'application/json">(.*?)</script>', self.sections[section])
        return [json.loads(figure)["data"] for figure in found]


def book_of(edition):
    return openpyxl.load_workbook(io.BytesIO(workbook.render(edition)))


def rows(sheet):
    return list(sheet.values)
