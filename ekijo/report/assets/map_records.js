// The damage records and unmatched restrictions on the map: those of the scenario's earthquake alone.
"use strict";

Ekijo.mapRecords = (records, words) => {
  const UNMATCHED = "#d6008f", MATCHED = "#111111", FEW = 300, { shapes, on_segments: pairs } = records, lines = Ekijo.paths(shapes.paths);
  const shaped = new Set(shapes.record), pick = (list) => ({ x: list.map((i) => records.x[i]), y: list.map((i) => records.y[i]) });
  const isOwn = (i) => { const event = Ekijo.data.events[Ekijo.scenario]; return event === null || records.event[i] === event; };
  const placed = (matched) => Ekijo.where(records.x, (i) => records.x[i] !== null && records.matched[i] === matched && isOwn(i));
  const parts = (matched, filled) => Ekijo.where(shapes.record, (k) => (
    records.matched[shapes.record[k]] === matched && shapes.is_filled[k] === filled && isOwn(shapes.record[k])
  ));
  const outlines = (matched, colour, width) => [
    { ...Ekijo.joined(lines, parts(matched, true)), fill: "toself", fillcolor: `${colour}22`, line: { color: colour, width: 1 } },
    { ...Ekijo.joined(lines, parts(matched, false)), line: { color: colour, width } },
  ].map((trace, k) => ({ ...trace, name: `${matched ? "matched" : "unmatched"} ${k ? "lines" : "areas"}` }));

  // `thin(list)` keeps what there is room for. Unmatched records are drawn at every scale, and cannot be switched off.
  const layer = (view, close, withMatched, thin) => {
    const inView = (i) => view.holds(records.x[i], records.y[i]), lost = placed(false), seen = lost.filter(inView);
    const unmatched = [...thin(seen)].reverse(), matched = withMatched ? thin(placed(true).filter((i) => inView(i) && !(close && shaped.has(i)))) : [];
    const [areas, strokes] = withMatched ? outlines(true, MATCHED, 1.2) : [], [lostAreas, lostStrokes] = outlines(false, UNMATCHED, 2);
    const unplaced = Ekijo.where(records.x, (i) => records.x[i] === null && isOwn(i)).length;
    const note = (phrase, count) => count && Ekijo.fill(phrase, { count: Ekijo.number(count) });
    return {
      unmatched, under: [areas, lostAreas],
      over: [
        strokes, lostStrokes,
        { ...pick(matched), name: "matched", mode: "markers", marker: close || matched.length < FEW
          ? { symbol: "x", size: 7, color: MATCHED, line: { width: 0.7, color: "#fff" } }
          : { symbol: "x-thin", opacity: 0.6, size: 4, line: { width: 0.8, color: MATCHED } } },
      ],
      top: { ...pick(unmatched), name: "unmatched", mode: "markers", marker: {
        symbol: unmatched.map((i) => (records.is_restriction[i] ? "circle" : "diamond")), size: unmatched.map((i) => (records.is_restriction[i] ? 6 : 11)),
        color: UNMATCHED, opacity: 1, line: { width: 1, color: "#fff" },
      } },
      legend: [
        matched.length && { label: words.damage_points, sign: "×" },
        strokes?.x.length && { label: words.damage_lines, colour: MATCHED, width: 1 },
        areas?.x.length && { label: words.damage_areas, colour: MATCHED, sign: "▱" },
        lost.some((i) => !records.is_restriction[i]) && { label: words.unmatched_damage, colour: UNMATCHED, sign: "◆" },
        lost.some((i) => records.is_restriction[i]) && { label: words.unmatched_restriction, colour: UNMATCHED, sign: "●" },
        lostAreas.x.length + lostStrokes.x.length && { label: words.unmatched_shapes, colour: UNMATCHED, width: 2 },
      ],
      notes: [note(words.out_of_view, lost.filter((i) => !view.holds(records.x[i], records.y[i], 0)).length), note(words.unplaced, unplaced)],
    };
  };

  const told = (i) => [
    records.kinds[i].split(", ").map((kind) => words[records.is_restriction[i] ? "restrictions" : "kinds"][kind]).join(words.comma),
    records.displacement_cm[i] !== null && Ekijo.fill(words.amounts[records.displacement_qualifier[i] ?? "exact"], { cm: records.displacement_cm[i] }),
    records.severity[i] && Ekijo.fill(words.severity, { name: words.severity_names[records.severity[i]] }), records.event[i], records.date[i],
  ].filter(Boolean).join(" · ");
  const on = (segment) => Ekijo.where(pairs.segment, (k) => pairs.segment[k] === segment).map((k) => pairs.record[k]).filter(isOwn);
  const unmatchedExtent = () => [pick(placed(false)), Ekijo.joined(lines, [...parts(false, true), ...parts(false, false)])];
  return { layer, told, on, isOwn, unmatchedExtent };
};
