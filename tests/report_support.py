"""Reading what a report leads with."""

import html
import re
from pathlib import Path

_OPENING = r'<h1>(.*?)</h1>\s*<p class="answer">(.*?)</p>\s*<p class="verdict (\w+)"><b>.*?</b> (.*?)</p>'


class Report:
    """Of a run's results. Every report must have a title, an answer, and a verdict with its reason."""

    def __init__(self, results):
        self.results, page = results, Path(results["REPORT"]).read_text(encoding="utf-8")
        self.title, self.answer, self.trust, self.reason = map(html.unescape, re.search(_OPENING, page).groups())
        self.text, self.figures = html.unescape(page), page.count("<figure>")
        assert self.title and self.answer and self.reason

    def number(self, pattern):
        """The first group of `pattern` in the answer."""
        return float(re.search(pattern, self.answer)[1].replace(",", ""))

    def after(self, *words):
        """The number that follows each of them in the answer."""
        return [self.number(rf"{re.escape(each)} (\d+(\.\d+)?)") for each in words]
