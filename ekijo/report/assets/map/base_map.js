// GSI's tiles under some maps. Nothing is fetched until the reader chooses one, and no choice is remembered.
"use strict";

// Gives the function that shows one of `offered` by its name, or none. `notice` is for credits and for tiles that fail.
Ekijo.baseMap = (views, offered, notice, words) => {
  const DEEPEST = 18, attribution = `<a href="https://maps.gsi.go.jp/development/ichiran.html" target="_blank" rel="noreferrer">${words.gsi_credit}</a>`;
  let chosen, layers = [], failed = false;
  const tell = () => {
    const zoom = Math.min(Math.round(views[0].map.getZoom()), DEEPEST);
    notice.textContent = !chosen ? "" : zoom < chosen.least_zoom ? words.base_too_far
      : [failed && words.base_failed, chosen.credits.find(([upTo]) => zoom <= upTo)?.[1]].filter(Boolean).join(" ");
  };
  views[0].map.on("zoomend", tell);
  return (name) => {
    if (offered[name] === chosen) return;
    for (const layer of layers) layer.off("loading tileerror").remove();
    [chosen, failed] = [offered[name], false];
    layers = !chosen ? [] : views.map(({ map }) => (
      L.tileLayer(chosen.url, { attribution, minZoom: chosen.least_zoom, maxNativeZoom: DEEPEST, maxZoom: map.getMaxZoom(), opacity: 0.75, noWrap: true })
        .on("loading tileerror", ({ type }) => { failed = type === "tileerror"; tell(); }).addTo(map)
    ));
    tell();
  };
};
