// How a segment is drawn under one column, on the map and along a route. What is unknown has a class of its own.
"use strict";

Ekijo.isAssumedSurveyed = (i) => Ekijo.segments.surveyed[i] && ["reach", "first_version"].includes(Ekijo.segments.surveyed_source[i]);

// `list` runs from the mildest class to the gravest, and `of(segment)` is a position in it.
Ekijo.classes = (name) => {
  const { segments } = Ekijo, legend = Ekijo.data.legends[name], grades = segments[`${name}_grade`], { unknown, unranked } = Ekijo.data.colours;
  const graded = (grade) => ({ key: grade, label: legend.labels[grade], colour: legend.colours[grade], size: grade });
  const notKnown = { key: "unknown", label: legend.unknown, colour: unknown, size: 0, dotted: true };
  // The first version assumed a survey with no record near, which is no better than none.
  const assumed = { ...(Ekijo.data.is_first_version ? notKnown : { colour: "#c4b98f", size: 0 }), key: "assumed", label: legend.assumed };
  const isRank = "unranked" in legend;
  const list = isRank ? [
    graded(0), assumed, notKnown,
    graded(1), { key: "unranked", label: legend.unranked, colour: unranked, size: 2 }, graded(2), graded(3),
  ] : [graded(0), graded(1), notKnown, graded(2), graded(3)];
  const positions = Object.fromEntries(list.map(({ key }, position) => [key, position]));
  const keyOf = (i) => {
    if (grades[i] < 0) return isRank && segments.surveyed[i] ? "unranked" : "unknown";
    return isRank && grades[i] === 0 && Ekijo.isAssumedSurveyed(i) ? "assumed" : grades[i];
  };
  return { list, of: (i) => positions[keyOf(i)] };
};
