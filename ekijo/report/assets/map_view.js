// A plan in metres that pans and zooms, with a scale and a north arrow. Any part may use it.
"use strict";

// Unpacks what shapes.paths sends: line i has the vertices from start[i] up to start[i + 1].
Ekijo.paths = ({ dx, dy, sizes }) => {
  const sums = (steps) => { let sum = 0; return steps.map((step) => (sum += step)); };
  return { x: sums(dx), y: sums(dy), start: [0, ...sums(sizes)] };
};

// The x and y of a trace for some of the lines. Those that meet are joined, which saves Plotly most of its work.
Ekijo.joined = (paths, chosen) => {
  const x = [], y = [];
  for (const line of chosen) {
    const first = paths.start[line];
    if (x.length && (x.at(-1) !== paths.x[first] || y.at(-1) !== paths.y[first])) { x.push(null); y.push(null); }
    for (let i = first; i < paths.start[line + 1]; i++) { x.push(paths.x[i]); y.push(paths.y[i]); }
  }
  return { x, y, mode: "lines" };
};

// [west, south, east, north] of sets of { x, y }.
Ekijo.bounds = (...sets) => {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of sets) {
    x.forEach((east, i) => {
      if (east === null) return;
      box[0] = Math.min(box[0], east); box[1] = Math.min(box[1], y[i]);
      box[2] = Math.max(box[2], east); box[3] = Math.max(box[3], y[i]);
    });
  }
  return box;
};

// `home` is a box, or a function that gives one. `content(view)` gives { traces, annotations }; `clicked(x, y, view)` hears of clicks.
Ekijo.mapView = (frame, home, words, content, clicked) => {
  const plot = Ekijo.element("div", { className: "plan" }), scale = Ekijo.element("div", { className: "scale" });
  const view = { x: 0, y: 0, metresPerPixel: 1 };
  let fitted = home, listening = false;

  view.draw = () => {
    const width = frame.clientWidth, height = frame.clientHeight;
    if (fitted) {
      const [west, south, east, north] = fitted instanceof Function ? fitted() : fitted;
      Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2 });
      view.metresPerPixel = Math.max((east - west) / (width - 70), (north - south) / (height - 70), 1);
    }
    const reachX = (width * view.metresPerPixel) / 2, reachY = (height * view.metresPerPixel) / 2;
    view.box = [view.x - reachX, view.y - reachY, view.x + reachX, view.y + reachY];
    view.holds = (x, y, margin = 200) => Math.abs(x - view.x) < reachX + margin && Math.abs(y - view.y) < reachY + margin;
    const { traces, annotations } = content(view);
    Ekijo.plot(plot, traces, {
      width, height, annotations, margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: "pan", hovermode: false,
      xaxis: { visible: false, range: [view.box[0], view.box[2]] },
      yaxis: { visible: false, range: [view.box[1], view.box[3]] },
    });
    if (!listening) plot.on("plotly_relayout", panned);
    listening = true;
    const most = 130 * view.metresPerPixel, power = 10 ** Math.floor(Math.log10(most));
    const metres = [5, 2, 1].map((step) => step * power).find((length) => length <= most);
    scale.style.width = `${metres / view.metresPerPixel}px`;
    scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  };
  view.fit = (box) => { fitted = box; view.draw(); };
  view.move = (x, y, metresPerPixel) => {
    Object.assign(view, { x, y, metresPerPixel: Math.min(Math.max(metresPerPixel, 0.25), 20000) });
    view.fit(null);
  };
  const middle = ({ range }) => (range[0] + range[1]) / 2;
  const panned = () => view.move(middle(plot.layout.xaxis), middle(plot.layout.yaxis), view.metresPerPixel);
  const under = (event) => {
    const { left, top } = plot.getBoundingClientRect();
    return [view.box[0] + (event.clientX - left) * view.metresPerPixel, view.box[3] - (event.clientY - top) * view.metresPerPixel];
  };
  view.zoom = (factor, [x, y] = [view.x, view.y]) =>
    view.move(x + (view.x - x) * factor, y + (view.y - y) * factor, view.metresPerPixel * factor);

  plot.addEventListener("click", (event) => clicked?.(...under(event), view));
  let wheeled = 0;
  plot.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // the wheel alone scrolls the page
    event.preventDefault();
    if (event.timeStamp - wheeled < 120) return;
    view.zoom(event.deltaY > 0 ? 1.4 : 1 / 1.4, under(event));
    wheeled = performance.now();
  }, { passive: false });
  const button = (sign, title, onclick) => Ekijo.element("button", { title, ariaLabel: title, onclick }, sign);
  frame.append(plot, scale, Ekijo.element("div", { className: "north" }, "▲\nN"), Ekijo.element(
    "div", { className: "zoom" },
    button("+", words.zoom_in, () => view.zoom(0.5)), button("−", words.zoom_out, () => view.zoom(2)),
    button("⌂", words.whole_study, () => view.fit(home)),
  ));
  return view;
};
