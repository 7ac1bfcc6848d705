"""Reading and clicking the maps of an open page. Leaflet, not the report's code, says where a position lies."""

import numpy as np
from pyproj import Transformer

_TO_METRES = Transformer.from_crs("EPSG:6668", "EPSG:6677", always_xy=True)


def on_view(page, script, *arguments, part="map", position=0):
    """`script` is a function of the view and the arguments."""
    return page.evaluate(f"given => ({script})(Ekijo.open('{part}').views[{position}], ...given)", list(arguments))


def point_at(page, lon, lat, part="map", position=0):
    """Brings the map on screen and the mouse to a position."""
    script = """({ frame, map }, lon, lat) => {
        frame.scrollIntoView({ block: "center", behavior: "instant" });
        const { left, top } = frame.getBoundingClientRect(), { x, y } = map.latLngToContainerPoint([lat, lon]);
        return [left + x, top + y];
    }"""
    spot = on_view(page, script, lon, lat, part=part, position=position)
    page.mouse.move(*spot)
    return spot


def click_map(page, lon, lat, part="map", position=0):
    page.mouse.click(*point_at(page, lon, lat, part, position))


def look_at(page, lon, lat, zoom):
    script = "({ map }, lon, lat, zoom) => void map.setView([lat, lon], zoom, { animate: false })"
    on_view(page, script, lon, lat, zoom)


def colour_at(page, lon, lat, position=0):
    """As painted; None where nothing is."""
    script = """({ canvas, frame, map }, lon, lat) => {
        const { x, y } = map.project([lat, lon]).subtract(map.getPixelBounds().min);
        const inner = frame.getBoundingClientRect(), outer = canvas.getBoundingClientRect();
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(canvas, -Math.floor(x + inner.left - outer.left), -Math.floor(y + inner.top - outer.top));
        return [...copy.getImageData(0, 0, 1, 1).data];
    }"""
    *colour, alpha = on_view(page, script, lon, lat, position=position)
    return f"#{bytes(colour).hex()}" if alpha else None


def shapes(page, name, part="map", position=0):
    """What was painted under that name, less the coordinates."""
    script = "(view, name) => view.shapes.filter(one => one.name === name).map(({ paths, points, ...rest }) => rest)"
    return on_view(page, script, name, part=part, position=position)


def metres(page, name):
    """The vertices or marks of those shapes, east and north of the origin of tests.studies.lon_lat."""
    script = """({ shapes, map }, name) => shapes.filter(one => one.name === name).flatMap(one => {
        const { x, y, start } = one.paths ?? one.points;
        const all = one.marks ?? one.lines.flatMap(k => [...x.keys()].slice(start[k], start[k + 1]));
        return all.map(i => map.unproject([x[i], y[i]], 19));
    })"""
    found = [_TO_METRES.transform(place["lng"], place["lat"]) for place in on_view(page, script, name)]
    return [tuple(np.subtract(place, (6000, -40000)).round().astype(int).tolist()) for place in found]


def search(page, text):
    """The entries that it offers."""
    page.fill("#map [type=search]", text)
    return page.locator("#map .found button")
