// What the road map draws of the roads, the borings and the contours. Each gives { shapes, labels, legend } for a view.
"use strict";

Ekijo.isClose = (view) => view.metresPerPixel < 6;

// In a crowd, the gravest point of each small square stands for the rest.
Ekijo.thinned = (points, list, view, grades) => {
  const MOST_POINTS = 2000, size = 22 * view.unit, kept = new Map();
  if (list.length <= MOST_POINTS) return list;
  for (const i of list) {
    const key = `${Math.floor(points.x[i] / size)} ${Math.floor(points.y[i] / size)}`;
    if (!kept.has(key) || grades?.[i] > grades?.[kept.get(key)]) kept.set(key, i);
  }
  view.isThinned ||= kept.size < list.length;
  return [...kept.values()];
};

// Graver classes lie on top, and unknown on top of the mild ones, so that at no scale does a mild class hide them.
Ekijo.roadLayer = (roads, view, column, onTiles) => {
  const MOST_NAMES = 150, classes = Ekijo.classes(column), { route } = Ekijo.segments;
  const widths = Ekijo.isClose(view) ? [3, 4, 5.5, 7] : [1.6, 2.2, 3, 3.8];
  const inView = [], byClass = classes.list.map(() => []), byRoute = new Map(), present = new Set();
  roads.boxes.forEach((box, i) => {
    present.add(classes.of(i));
    if (!Ekijo.touches(box, view.reach)) return;
    inView.push(i);
    byClass[classes.of(i)].push(i);
    if (Ekijo.touches(box, view.box)) (byRoute.get(route[i]) ?? byRoute.set(route[i], []).get(route[i])).push(i);
  });
  const keys = classes.list.filter(({ key }, k) => Number.isInteger(key) || present.has(k)).reverse();
  return {
    inView,
    shapes: [
      onTiles && { paths: roads, lines: inView, colour: "#fff", width: widths[0] + 3 },
      ...classes.list.flatMap(({ key, colour, size, dotted }, k) => [
        // The gaps between dots are pale grey, lest a road beneath show through them.
        dotted && { paths: roads, lines: byClass[k], colour: "#d3d6d9", width: widths[0] },
        { name: `road ${key}`, paths: roads, lines: byClass[k], colour, width: dotted ? 0.8 * widths[0] : widths[size], dash: dotted ? [2, 2] : [] },
      ]),
    ],
    labels: [...byRoute].sort((one, other) => other[1].length - one[1].length).slice(0, MOST_NAMES)
      .map(([text, lines]) => ({ text, paths: roads, lines, lift: 8 + widths[1] })),
    legend: roads.boxes.length ? keys.sort((one, other) => !!one.dotted - !!other.dotted).map(({ label, colour, size, dotted }) => (
      { label, colour, width: 3 + size, dash: dotted ? "dotted" : "solid" }
    )) : [],
  };
};

Ekijo.boringLayer = (points, view, column, isShown, words) => {
  const { borings, where } = Ekijo, grades = borings[`${column}_grade`], { colours } = Ekijo.data.legends[column], { unknown } = Ekijo.data.colours;
  const inView = isShown ? Ekijo.thinned(points, where(points.x, (i) => view.holds(points.x[i], points.y[i])), view, grades) : [];
  const isBound = (i) => ["pl", "h2_m"].includes(column) && Boolean(borings.pl_is_lower_bound[i]);
  // A lower bound in a mild class says nothing of the true class.
  const colourOf = (i) => (!grades ? "#fff" : grades[i] < (isBound(i) ? 2 : 0) ? unknown : colours[grades[i]]);
  const size = Ekijo.isClose(view) ? 9 : grades ? 6.5 : 4.5;
  return {
    // From afar, plain borings would hide the colours of the roads that they line.
    liesUnder: !grades && view.metresPerPixel > 20,
    inView,
    shapes: (grades ? [colours[0], colours[1], unknown, colours[2], colours[3]] : ["#fff"]).flatMap((colour) => ["circle", "triangle"].map((sign) => ({
      name: "borings", points, marks: inView.filter((i) => colourOf(i) === colour && isBound(i) === (sign === "triangle")),
      sign, size, colour, outline: Ekijo.ink, width: 0.8,
    }))),
    labels: view.metresPerPixel > 2.5 ? [] : inView.map((i) => ({ text: borings.boring[i], x: points.x[i], y: points.y[i], lift: 13, size: 10, colour: Ekijo.quiet })),
    legend: [
      inView.length && { label: grades ? words.coloured_borings : words.borings, sign: "○" },
      inView.some(isBound) && { label: words.lower_bounds, sign: "△" },
    ],
  };
};

Ekijo.contourLayer = (found, view, label) => {
  if (!found) return { shapes: [], labels: [], legend: [] };
  const COLOUR = "#a08f74", paths = (found.unpacked ??= Ekijo.paths(found.paths));
  const spanPx = (line) => { const [west, north, east, south] = paths.boxes[line]; return Math.max(east - west, south - north) / view.unit; };
  const lines = Ekijo.where(paths.boxes, (line) => Ekijo.touches(paths.boxes[line], view.reach) && spanPx(line) > 4);
  const labels = lines.filter((line) => spanPx(line) > 70).flatMap((line) => {
    const seen = [];
    for (let i = paths.start[line]; i < paths.start[line + 1]; i++) if (view.holds(paths.x[i], paths.y[i], view.box)) seen.push(i);
    const at = seen[seen.length >> 1];
    return seen.length ? [{ text: String(found.levels[line]), x: paths.x[at], y: paths.y[at], colour: "#75633f" }] : [];
  });
  return { shapes: [{ name: "contours", paths, lines, colour: COLOUR, width: 0.8 }], labels, legend: [lines.length && { label, colour: COLOUR, width: 1 }] };
};
