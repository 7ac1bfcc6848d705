// Painting a view's shapes and labels on one canvas: an object for each of 100,000 segments would be too slow.
// A label is painted as text, so nothing in a study's names is ever read as markup.
"use strict";

// A shape is { paths, lines, colour, width, dash, fill }, { points, marks, sign, size, colour, outline }, or { boxes, colour }.
// `lines` and `marks` are positions in `paths` and `points`.
Ekijo.paintShape = (pen, view, shape) => {
  const SIGNS = {
    triangle: [[0, -1.3], [1.2, 0.9], [-1.2, 0.9]], diamond: [[0, -1], [1, 0], [0, 1], [-1, 0]],
    square: [[-1, -1], [1, -1], [1, 1], [-1, 1]], cross: [[-1, -1], [1, 1], [0, 0], [1, -1], [-1, 1], [0, 0]],
  };
  const { colour, width = 1, dash = [], fill, outline } = shape;
  Object.assign(pen, { lineWidth: width, lineJoin: "round", lineCap: dash.length ? "butt" : "round" });
  pen.setLineDash(dash);
  for (const run of shape.lines ? Ekijo.runs(shape.paths, shape.lines, view, 0.7) : []) {
    pen.beginPath();
    for (const [x, y] of run) pen.lineTo(x, y);
    if (fill) { pen.fillStyle = fill; pen.fill(); }
    pen.strokeStyle = colour;
    pen.stroke();
  }
  for (const i of shape.marks ?? []) {
    const [x, y] = view.pixel(shape.points.x[i], shape.points.y[i]), radius = shape.size / 2, corners = SIGNS[shape.sign];
    pen.beginPath();
    if (corners) for (const [dx, dy] of corners) pen.lineTo(x + dx * radius, y + dy * radius);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.closePath();
    if (colour) { pen.fillStyle = colour; pen.fill(); }
    if (outline) { pen.strokeStyle = outline; pen.stroke(); }
  }
  for (const [west, north, east, south] of shape.boxes ?? []) {
    const [left, top, right, bottom] = [...view.pixel(west, north), ...view.pixel(east, south)].map(Math.round);
    pen.fillStyle = colour;
    pen.fillRect(left, top, right - left, bottom - top);
  }
};

// A label is { text, size, colour, bold, lift, isForced } with a place `x`, `y`, or with `paths` and `lines` to lie along.
// Earlier labels have the right of way, and a forced one needs no room. Gives the texts that found room.
Ekijo.paintLabels = (pen, view, labels) => {
  const CELL_PX = 14, LONGEST = 24, MOST_BENT = 0.8, taken = new Set(), family = getComputedStyle(document.body).fontFamily;
  const claim = ({ x, y, angle }, width) => {
    const cells = [], steps = Math.ceil((2 * width) / CELL_PX) + 1;
    for (let k = 0; k <= steps; k++) {
      const along = (k / steps - 0.5) * (width + 6), px = x + along * Math.cos(angle), py = y + along * Math.sin(angle);
      if (px < 6 || py < 8 || px > view.width - 6 || py > view.height - 8) return false;
      for (const dx of [-6, 6]) for (const dy of [-6, 6]) cells.push(Math.floor((px + dx) / CELL_PX) * 4096 + Math.floor((py + dy) / CELL_PX));
    }
    if (cells.some((cell) => taken.has(cell))) return false;
    for (const cell of cells) taken.add(cell);
    return true;
  };
  // Beside the straighter stretches, from the middle of the longest run outwards.
  function* spotsAlong({ paths, lines }, width, lift) {
    const runs = Ekijo.runs(paths, lines, view, 3).map((run) => {
      let sum = 0;
      return { run, sums: run.map(([x, y], k) => (sum += k && Math.hypot(x - run[k - 1][0], y - run[k - 1][1]))), length: sum };
    });
    for (const { run, sums, length } of runs.filter(({ length }) => length > width / 2).sort((one, other) => other.length - one.length)) {
      const at = (distance) => {
        const k = Math.max(1, sums.findIndex((sum) => sum >= distance)), share = (distance - sums[k - 1]) / (sums[k] - sums[k - 1] || 1);
        return run[k].map((end, axis) => run[k - 1][axis] + share * (end - run[k - 1][axis]));
      };
      const span = Math.min(width, length);
      for (const share of [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95]) {
        const from = share * (length - span), [[x0, y0], [x1, y1]] = [at(from), at(Math.min(from + span, length))];
        if (Math.hypot(x1 - x0, y1 - y0) < MOST_BENT * span) continue;
        const angle = Math.atan((y1 - y0) / (x1 - x0));
        yield { x: (x0 + x1) / 2 + lift * Math.sin(angle), y: (y0 + y1) / 2 - lift * Math.cos(angle), angle };
      }
    }
  }
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3.5, strokeStyle: "#ffffffe6" });
  pen.setLineDash([]);
  return labels.filter((label) => {
    const letters = [...label.text], text = letters.length > LONGEST ? `${letters.slice(0, LONGEST).join("")}…` : label.text;
    const { size = 11, colour = Ekijo.ink, bold, lift = 0 } = label, [x, y] = view.pixel(label.x, label.y);
    pen.font = `${bold ? 700 : 400} ${size}px ${family}`;
    const { width } = pen.measureText(text);
    for (const spot of label.lines ? spotsAlong(label, width, lift) : [{ x, y: y - lift, angle: 0 }]) {
      if (!claim(spot, width) && !label.isForced) continue;
      pen.save();
      pen.translate(spot.x, spot.y);
      pen.rotate(spot.angle);
      pen.fillStyle = colour;
      pen.strokeText(text, 0, 0);
      pen.fillText(text, 0, 0);
      pen.restore();
      return true;
    }
    return false;
  }).map(({ text }) => text);
};
