"""A page's form, as a browser would send it."""

from html.parser import HTMLParser


class Shown(HTMLParser):
    """What a browser would send of a page that nobody has touched."""

    def __init__(self, response):
        super().__init__()
        self.values, self.open = {}, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        if tag in ("select", "textarea") and "name" in own:
            self.values[own["name"]] = ""
        if tag != "option":
            self.open = own.get("name")
        elif "selected" in own:
            self.values[self.open] = own["value"]
        if tag == "input" and (own["type"] not in ("radio", "checkbox") or "checked" in own):
            self.values[own["name"]] = own.get("value", "on" if "checked" in own else "")

    def handle_data(self, text):
        if self.lasttag == "textarea":
            self.values[self.open] += text.strip()


def shown(desk, path):
    return Shown(desk.admin.get(path)).values
