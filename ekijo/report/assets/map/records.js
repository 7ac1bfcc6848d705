// The damage records and unmatched restrictions on the map: those of the scenario's earthquake alone.
"use strict";

Ekijo.mapRecords = (records, words) => {
  const UNMATCHED = "#d6008f", MATCHED = "#111111", FEW = 300, { shapes, on_segments: pairs } = records, paths = Ekijo.paths(shapes.paths);
  const shaped = new Set(shapes.record);
  const isOwn = (i) => { const event = Ekijo.data.events[Ekijo.scenario]; return event === null || records.event[i] === event; };
  const placed = (matched) => Ekijo.where(records.x, (i) => records.x[i] !== null && records.matched[i] === matched && isOwn(i));
  const parts = (matched, filled) => Ekijo.where(shapes.record, (k) => (
    records.matched[shapes.record[k]] === matched && shapes.is_filled[k] === filled && isOwn(shapes.record[k])
  ));
  const outlines = (name, colour, width) => [
    { name: `${name} areas`, paths, lines: parts(name === "matched", true), colour, fill: `${colour}22` },
    { name: `${name} lines`, paths, lines: parts(name === "matched", false), colour, width },
  ];

  // Unmatched records are drawn at every scale, and cannot be switched off.
  const layer = (view, withMatched) => {
    const close = Ekijo.isClose(view), inView = (list) => Ekijo.thinned(records, list.filter((i) => view.holds(records.x[i], records.y[i])), view);
    const lost = placed(false), unmatched = inView(lost), matched = withMatched ? inView(placed(true).filter((i) => !(close && shaped.has(i)))) : [];
    const [areas, strokes] = withMatched ? outlines("matched", MATCHED, 1.2) : [], [lostAreas, lostStrokes] = outlines("unmatched", UNMATCHED, 2);
    const unplaced = Ekijo.where(records.x, (i) => records.x[i] === null && isOwn(i)).length;
    const note = (phrase, count) => count && Ekijo.fill(phrase, { count: Ekijo.number(count) });
    const crosses = { points: records, marks: matched, sign: "cross" }, isBold = close || matched.length < FEW;
    return {
      unmatched, under: [areas, lostAreas],
      over: [
        strokes, lostStrokes, isBold && { ...crosses, size: 5, outline: "#fff", width: 3 },
        { ...crosses, name: "matched", ...(isBold ? { size: 5, outline: MATCHED, width: 1.4 } : { size: 3, outline: `${MATCHED}99`, width: 0.8 }) },
      ],
      top: [[true, "circle", 6], [false, "diamond", 13]].map(([isRestriction, sign, size]) => (
        { name: "unmatched", points: records, marks: unmatched.filter((i) => records.is_restriction[i] === isRestriction), sign, size, colour: UNMATCHED, outline: "#fff" }
      )),
      legend: [
        matched.length && { label: words.damage_points, sign: "×" },
        strokes?.lines.length && { label: words.damage_lines, colour: MATCHED, width: 1 },
        areas?.lines.length && { label: words.damage_areas, colour: MATCHED, sign: "▱" },
        lost.some((i) => !records.is_restriction[i]) && { label: words.unmatched_damage, colour: UNMATCHED, sign: "◆" },
        lost.some((i) => records.is_restriction[i]) && { label: words.unmatched_restriction, colour: UNMATCHED, sign: "●" },
        lostAreas.lines.length + lostStrokes.lines.length && { label: words.unmatched_shapes, colour: UNMATCHED, width: 2 },
      ],
      notes: [note(words.out_of_view, lost.filter((i) => !view.holds(records.x[i], records.y[i], view.box)).length), note(words.unplaced, unplaced)],
    };
  };

  const told = (i) => [
    records.kinds[i].split(", ").map((kind) => words[records.is_restriction[i] ? "restrictions" : "kinds"][kind]).join(words.comma),
    records.displacement_cm[i] !== null && Ekijo.fill(words.amounts[records.displacement_qualifier[i] ?? "exact"], { cm: records.displacement_cm[i] }),
    records.severity[i] && Ekijo.fill(words.severity, { name: words.severity_names[records.severity[i]] }), records.event[i], records.date[i],
  ].filter(Boolean).join(" · ");
  const on = (segment) => Ekijo.where(pairs.segment, (k) => pairs.segment[k] === segment).map((k) => pairs.record[k]).filter(isOwn);
  const unmatchedExtent = () => [Ekijo.pick(records, placed(false)), Ekijo.corners(paths, [...parts(false, true), ...parts(false, false)])];
  return { layer, told, on, isOwn, unmatchedExtent };
};
