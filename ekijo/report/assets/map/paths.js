// Lines and points in the units of shapes.py. A box is [west, north, east, south], since y runs south.
"use strict";

// Unpacks what shapes.paths sends: line i has the vertices from start[i] up to start[i + 1], and lies in boxes[i].
Ekijo.paths = ({ dx, dy, sizes }) => {
  const sums = (steps) => { let sum = 0; return steps.map((step) => (sum += step)); };
  const x = sums(dx), y = sums(dy), start = [0, ...sums(sizes)];
  const boxes = sizes.map((_, line) => {
    const box = Ekijo.bounds();
    for (let i = start[line]; i < start[line + 1]; i++) Ekijo.widen(box, x[i], y[i]);
    return box;
  });
  return { x, y, start, boxes };
};

Ekijo.widen = (box, x, y) => {
  box[0] = Math.min(box[0], x); box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x); box[3] = Math.max(box[3], y);
};

// The box around sets of { x, y }.
Ekijo.bounds = (...sets) => {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of sets) x.forEach((east, i) => east === null || Ekijo.widen(box, east, y[i]));
  return box;
};

Ekijo.pick = (points, list) => ({ x: list.map((i) => points.x[i]), y: list.map((i) => points.y[i]) });

// Points that span some of the lines.
Ekijo.corners = ({ boxes }, lines) => ({ x: lines.flatMap((i) => [boxes[i][0], boxes[i][2]]), y: lines.flatMap((i) => [boxes[i][1], boxes[i][3]]) });

Ekijo.touches = (box, other) => box[0] <= other[2] && other[0] <= box[2] && box[1] <= other[3] && other[1] <= box[3];

// The lines as runs of [x, y] on the screen. Lines that meet are one run, so that dashes and names flow along a road.
// A vertex within `leastPx` of the one before is passed over, unless it ends its run.
Ekijo.runs = (paths, lines, view, leastPx) => {
  const runs = [], [west, north] = view.box, { x, y, start } = paths;
  let run, end = -1;
  const add = (i, least) => {
    const px = (x[i] - west) / view.unit, py = (y[i] - north) / view.unit, last = run.at(-1);
    if (!last || Math.abs(px - last[0]) + Math.abs(py - last[1]) >= least) run.push([px, py]);
  };
  for (const line of lines) {
    if (start[line] === start[line + 1]) continue;
    if (x[start[line]] !== x[end] || y[start[line]] !== y[end]) {
      if (run) add(end, 0);
      runs.push((run = []));
    }
    end = start[line + 1] - 1;
    for (let i = start[line]; i <= end; i++) add(i, leastPx);
  }
  if (run) add(end, 0);
  return runs;
};

Ekijo.distanceToLine = (paths, line, x, y) => {
  let least = Infinity;
  for (let i = paths.start[line]; i < paths.start[line + 1] - 1; i++) {
    const dx = paths.x[i + 1] - paths.x[i], dy = paths.y[i + 1] - paths.y[i], px = x - paths.x[i], py = y - paths.y[i];
    const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(px - along * dx, py - along * dy));
  }
  return least;
};
