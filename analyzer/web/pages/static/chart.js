// One cell along the line: each occasion's median, the limit and the prediction, for each segment.
import { add, keepDrawn, ticks } from "./drawing.js";

(() => {
  const box = document.getElementById("chart");
  if (!box) return;
  const rows = JSON.parse(document.getElementById("chart-data").textContent);
  const starts = JSON.parse(document.getElementById("occasions").textContent);
  const HEIGHT = 300, LEFT = 38, RIGHT = 14, TOP = 26, BOTTOM = 44;
  const COLOURS = ["#1b4f8a", "#c96a00", "#16857a", "#7a52a8", "#1c2430", "#b0407a"];
  const SHAPES = [
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "M-4-4h8v8h-8z",
    "M0-5l5 9h-10z",
    "M0-5l5 5l-5 5l-5-5z",
    "M0 5l5-9h-10z",
  ];
  // Where the ground is unknown, the prediction at 50 % is a band: from built-up ground to bare.
  const BUILT_UP = "predicted_50_cluttered_dbuv_m", BARE = "predicted_50_dbuv_m";
  const BAND = { class: "band", fill: "#56616f", "fill-opacity": 0.18 };
  const banded = rows.filter((row) => Number.isFinite(row[BUILT_UP]) && row[BARE] !== null);
  const ground = banded.length ? ", bare ground" : "";
  const LINES = [
    ["limit_dbuv_m", "Limit", { stroke: "#a8161b", "stroke-width": 2 }],
    ["predicted_10_dbuv_m", `Predicted, ${box.dataset.percent} % of time${ground}`, { stroke: "#56616f", "stroke-dasharray": "7 3" }],
    [BARE, `Predicted, 50 %${ground}`, { stroke: "#56616f", "stroke-dasharray": "2 3" }],
  ].filter(([key]) => rows.some((row) => row[key] !== null));
  const medians = rows.flatMap((row) => row.medians);
  const occasions = [...new Set(medians.map((one) => one.occasion))].sort((a, b) => a - b);

  function mark(parent, occasion, counts, x, y) {
    const index = occasions.indexOf(occasion);
    const stroke = COLOURS[index % COLOURS.length];
    const d = SHAPES[index % SHAPES.length];
    add(parent, "path", { d, stroke, fill: counts ? stroke : "#fff", transform: `translate(${x} ${y})` });
  }

  function plot(width) {
    const levels = [...medians.map((one) => one.median_dbuv_m), ...LINES.flatMap(([key]) => rows.map((row) => row[key]))];
    const known = [...levels, ...banded.map((row) => row[BUILT_UP])].filter((level) => level !== null);
    const [low, high] = known.length ? [Math.min(...known) - 5, Math.max(...known) + 3] : [0, 50];
    const [start, end] = [rows[0].start_m - 10, rows.at(-1).end_m + 10];
    const x = (m) => LEFT + ((m - start) / (end - start)) * (width - LEFT - RIGHT);
    const y = (level) => HEIGHT - BOTTOM - (((level ?? low) - low) / (high - low)) * (HEIGHT - TOP - BOTTOM);
    const column = (row) => ({ x: x(row.start_m), width: x(row.end_m) - x(row.start_m), y: TOP, height: y(low) - TOP });
    const svg = add(box, "svg", { width, height: HEIGHT, "aria-hidden": true });

    for (const row of rows.filter((one) => String(one.stretch) === box.dataset.stretch)) {
      add(svg, "rect", { ...column(row), fill: "#fdf3d0" });
    }
    for (const level of ticks(low, high, 7)) {
      add(svg, "path", { d: `M${LEFT} ${y(level)}H${width - RIGHT}`, stroke: "#e3e6ea" });
      add(svg, "text", { x: LEFT - 6, y: y(level) + 4, "text-anchor": "end" }, level);
    }
    for (const km of ticks(start / 1000, end / 1000, Math.max(width / 90, 5))) {
      add(svg, "path", { d: `M${x(km * 1000)} ${y(low)}v5`, stroke: "#7d8794" });
      add(svg, "text", { x: x(km * 1000), y: y(low) + 19, "text-anchor": "middle" }, km);
    }
    add(svg, "path", { d: `M${LEFT} ${y(low)}H${width - RIGHT}`, stroke: "#7d8794" });
    add(svg, "text", { x: 0, y: 13 }, box.dataset.unit);
    add(svg, "text", { x: width / 2, y: HEIGHT - 5, "text-anchor": "middle" }, "km along the line");

    for (const row of banded) {
      const [top, bottom] = [y(row[BARE]), y(row[BUILT_UP])].sort((a, b) => a - b);
      add(svg, "rect", { ...column(row), y: top, height: bottom - top, ...BAND });
    }
    for (const [key, , look] of LINES) {
      const pieces = rows.filter((row) => row[key] !== null);
      add(svg, "path", { d: pieces.map((row) => `M${x(row.start_m)} ${y(row[key])}H${x(row.end_m)}`).join(""), ...look });
    }
    for (const row of rows) {
      const link = add(svg, "a", { href: row.url, tabindex: -1 }); // the table below says the same
      add(link, "title", {}, "Open the segment");
      add(link, "rect", { ...column(row), fill: "transparent" });
      const middle = x((row.start_m + row.end_m) / 2);
      for (const one of row.medians) mark(link, one.occasion, one.counts, middle, y(one.median_dbuv_m));
    }
  }

  function legend(key) {
    for (const id of occasions) {
      const day = starts.find((one) => one.id === id).start.slice(0, 10);
      key(`Occasion ${id}, ${day}`, (svg) => mark(svg, id, true, 11, 6));
    }
    for (const [, words, look] of LINES) key(words, (svg) => add(svg, "path", { d: "M0 6H22", ...look }));
    if (banded.length) {
      key("Predicted, 50 %, from built-up ground to bare", (svg) => add(svg, "rect", { width: 22, height: 12, ...BAND }));
    }
    if (medians.some((one) => !one.counts)) key("Hollow: does not count there");
    if (medians.some((one) => one.median_dbuv_m === null)) key("On the axis: not detected");
  }

  keepDrawn(box, plot, legend);
})();
