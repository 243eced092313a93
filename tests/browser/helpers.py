import csv
from urllib.parse import parse_qs, urlsplit

from pages.registry import PAGES
from tests import writers

STATIONS = "[data-testid=stMetric]:has-text('Stations') [data-testid=stMetricValue]"
TITLES = [page.title for page in PAGES.values()]


def query(visitor):
    return {
        key: values[0]
        for key, values in parse_qs(urlsplit(visitor.page.evaluate("location.href")).query).items()
    }


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def plot_area(visitor, key, index=0):
    return visitor.page.locator(f".st-key-{key} .nsewdrag").nth(index).bounding_box()


def drag(visitor, box, start, end):
    mouse, y = visitor.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + start * box["width"], y)
    mouse.down()
    mouse.move(box["x"] + end * box["width"], y, steps=8)
    mouse.up()
    visitor.page.wait_for_timeout(400)  # the map's script waits this long for more
    visitor.settle()


JMA = writers.jma(writers.shaking(1500))
