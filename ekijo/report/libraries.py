"""The libraries that the page carries, as installed packages ship them."""

from importlib.resources import files
from pathlib import Path

from plotly.offline import get_plotlyjs


def libraries() -> dict[str, str]:
    leaflet = files("xstatic.pkg.leaflet") / "data"
    # The package ships Leaflet without the text of its licence, which must go wherever Leaflet goes.
    licence = (Path(__file__).parent / "assets" / "map" / "leaflet_licence.txt").read_text(encoding="utf-8")
    script = (leaflet / "leaflet.js").read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
    return {
        "leaflet_script": f"/* Leaflet: {licence}*/\n{script}",
        "leaflet_style": (leaflet / "leaflet.css").read_text(encoding="utf-8"),
        "plotly_script": get_plotlyjs(),
    }
