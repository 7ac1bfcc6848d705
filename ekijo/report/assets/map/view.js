// Leaflet maps that pan and zoom together, each with a scale bar and a north arrow. Any part may use them.
"use strict";

// `home()` gives the box to open on. `content(view)` gives { shapes, labels }, as paint.js takes them.
// `clicked(x, y, view)` hears of clicks, and `named(x, y, view)` may give the text of a tooltip.
// A view has its `position` among the frames, its `box`, and its `unit`: how much of x or y makes a pixel.
Ekijo.maps = (frames, words, { home, content, clicked, named }) => {
  const ZOOM = 19, CLOSEST_FIT = 17, MARGIN_PX = 100, EQUATOR_M = 40075017, { element } = Ekijo, crs = L.CRS.EPSG3857;
  const degrees = (x, y) => crs.pointToLatLng(L.point(x, y), ZOOM), plane = (place) => crs.latLngToPoint(place, ZOOM);
  // What the maps show: a box that they keep fitted to their size, or else a centre and a zoom.
  let wanted = { box: home }, steering = false;

  const paint = (view) => {
    const { map, canvas } = view, { x: width, y: height } = map.getSize(), unit = 2 ** (ZOOM - map.getZoom()), margin = MARGIN_PX * unit;
    const corner = map.getPixelBounds().min.multiplyBy(unit), box = [corner.x, corner.y, corner.x + width * unit, corner.y + height * unit];
    const metresPerPixel = (EQUATOR_M * Math.cos((map.getCenter().lat * Math.PI) / 180)) / crs.scale(map.getZoom());
    // The canvas reaches past the frame, so that a drag does not begin with a blank edge.
    Object.assign(view, { width, height, unit, box, metresPerPixel, reach: box.map((edge, k) => edge + (k < 2 ? -margin : margin)) });
    Object.assign(canvas, { width: (width + 2 * MARGIN_PX) * devicePixelRatio, height: (height + 2 * MARGIN_PX) * devicePixelRatio });
    view.overlay.setBounds(L.latLngBounds(degrees(...view.reach.slice(0, 2)), degrees(...view.reach.slice(2))));
    const pen = canvas.getContext("2d"), { shapes, labels } = content(view);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(MARGIN_PX, MARGIN_PX);
    view.shapes = shapes.filter(Boolean);
    for (const shape of view.shapes) Ekijo.paintShape(pen, view, shape);
    view.labels = Ekijo.paintLabels(pen, view, labels);
  };

  const draw = () => {
    const box = wanted.box?.();
    for (const view of views.filter(({ frame }) => frame.clientWidth)) {
      steering = true;
      view.map.invalidateSize({ pan: false });
      if (box) view.map.fitBounds([degrees(box[0], box[1]), degrees(box[2], box[3])], { padding: [24, 24], maxZoom: CLOSEST_FIT, animate: false });
      else view.map.setView(wanted.centre, wanted.zoom, { animate: false });
      steering = false;
      paint(view);
    }
  };
  const fit = (box) => { wanted = { box }; draw(); };
  const move = (x, y, zoom) => { wanted = { centre: degrees(x, y), zoom }; draw(); };

  const views = [...frames].map((frame, position) => {
    const plan = element("div", { className: "plan" }), canvas = element("canvas", {}), tip = L.tooltip({ direction: "top", offset: [0, -8] });
    const button = (sign, title, onclick) => element("button", { title, ariaLabel: title, onclick }, sign);
    frame.append(plan, element("div", { className: "north" }, "▲\nN"), element(
      "div", { className: "zoom" },
      button("+", words.zoom_in, () => map.zoomIn()), button("−", words.zoom_out, () => map.zoomOut()), button("⌂", words.whole_study, () => fit(home)),
    ));
    const map = L.map(plan, {
      center: [36, 138], zoom: 5, minZoom: 2, maxZoom: ZOOM, zoomSnap: 0.25, wheelPxPerZoomLevel: 120, zoomControl: false,
      zoomAnimation: false, fadeAnimation: false, inertia: false, trackResize: false,
    });
    map.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false, maxWidth: 130 }).addTo(map);
    const view = {
      position, frame, map, canvas, overlay: L.svgOverlay(canvas, map.getBounds()).addTo(map),
      pixel: (x, y) => [(x - view.box[0]) / view.unit, (y - view.box[1]) / view.unit],
      holds: (x, y, box = view.reach) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3],
    };
    // The wheel alone scrolls the page.
    frame.addEventListener("wheel", (event) => event.ctrlKey || event.metaKey || event.stopPropagation(), { capture: true, passive: true });
    map.on("moveend", () => { if (!steering) { wanted = { centre: map.getCenter(), zoom: map.getZoom() }; draw(); } });
    map.on("click", ({ latlng }) => clicked(plane(latlng).x, plane(latlng).y, view));
    map.on("mouseout movestart", () => tip.remove());
    map.on("mousemove", ({ latlng, originalEvent }) => {
      const text = !originalEvent.buttons && named?.(plane(latlng).x, plane(latlng).y, view);
      if (text) tip.setLatLng(latlng).setContent(element("span", {}, text)).addTo(map);
      else tip.remove();
    });
    return view;
  });
  return { views, draw, fit, move };
};
