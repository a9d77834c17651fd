"""What the tests of the HTML reference share."""

MARKUP = "<img src=x onerror=alert(1)>&amp;'\\"
P55001 = "utilmd-ahb-s2-2/case-p55001.html"


def words(locator):
    """The text that an element shows, on one line."""
    return " ".join(locator.inner_text().split())


def in_view(page, selector):
    """Whether the element is what a click at its upper left corner would hit."""
    return page.locator(selector).first.evaluate("""element => {
        const box = element.getClientRects()[0];
        return element.contains(document.elementFromPoint(box.left + 4, box.top + 4));
    }""")
