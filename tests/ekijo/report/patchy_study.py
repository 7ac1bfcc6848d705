"""A small synthetic study with one of everything that a survey can leave unknown.

Route A runs 500 m east, with posts that fall from 10.5 to 10.0 km. Route B, 200 m, lies 20 km north of any record or
boring. Boring "short" ends at 3 m, with a low PL.
"""

import json

from tests.studies import FILES, lon_lat, make_study, night, point

SETTINGS = """
[study]
name = "patchy"
[[scenario]]
name = "first"
method = "jra2012"
pga_gal = 300
event = "one"
[[scenario]]
name = "second"
method = "jra2012"
pga_gal = 300
event = "two"
"""
FAR_M = (60_000, 0)


def features(*entries):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
        for properties, kind, coordinates in entries
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def through(*metres):
    return [lon_lat(*spot) for spot in metres]


def patchy_study(folder):
    square = through((340, -5), (360, -5), (360, 40), (340, 40), (340, -5))
    files = {
        "borings/2011-03-01/sites.csv": FILES["borings/2011-03-01/sites.csv"] + f"short,{point(150, 200)},1\n",
        "borings/2011-03-01/layers.csv": FILES["borings/2011-03-01/layers.csv"] + "short,3,中砂\n",
        "borings/2011-03-01/tests.csv": "boring,start_depth_m,n_value\nshort,1.85,13\n"
        + "".join(f"{boring},{depth}.85,5\n" for boring in ("B-1", "B-2") for depth in range(6)),
        "roads/2011-03-01/roads.geojson": features(
            ({"route": "A"}, "LineString", through((0, 0), (500, 0))),
            ({"route": "B"}, "LineString", through((0, 20_000), (200, 20_000))),
        ),
        "posts/2011-03-01/posts.csv": f"route,kp_km,lon,lat\nA,10.5,{point(0)}\nA,10.0,{point(500)}\n",
        "damage/2011-03-14/points.csv": "kind,displacement_cm,severity,event,lon,lat\n"
        f"噴砂・段差,10以上,3,one,{point(50)}\n"
        f"crack,1,2,one,{point(*FAR_M)}\n"
        f",,1,two,{point(450)}\n"
        f"crack,1,1,,{point(450)}\n"
        "crack,1,1,one,east,north\n",
        "damage/2011-03-14/listed.csv": "kind,event,route,from_m\nstep,one,nowhere,30\n",
        "damage/2011-03-14/shapes.geojson": features(
            ({"kind": "crack", "event": "one"}, "LineString", through((50, 2), (250, 2))),
            ({"kind": "other", "event": "one"}, "Polygon", [square]),
        ),
        "damage/2011-03-14/broken.geojson": "{",
        "restrictions/2011-03-14/lines.geojson": features(
            ({"event": "one"}, "LineString", through((410, 0), (490, 0))),
            ({"kind": "closure", "event": "one"}, "LineString", through((0, 900), (300, 900))),
        ),
    }
    night(make_study(folder, files, SETTINGS))
    return folder
