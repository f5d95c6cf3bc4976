// A drive's levels against time, as analyzer/web/maps/chart.py gives them.
import { add, ticks } from "./drawing.js";
import { ask, element, offer } from "./map_common.js";

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM, BREAK] = [290, 38, 8, 24, 42, 10];
const LOOKS = [{ stroke: "#14284b" }, { stroke: "#d97400" }, { stroke: "#3d9bb0", "stroke-dasharray": "4 2" }];
const OTHERS = { stroke: "#b4bac2" };
const LIMIT = { stroke: "#a8161b", "stroke-width": 2, "stroke-dasharray": "9 4" };
const STEPS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];
const UNHEARD_S = 30; // a cell's line is broken where it is not heard for longer
const SHORTEST_S = 10;

const section = document.getElementById("levels");
const part = (name) => document.getElementById(`levels-${name}`);
const stamp = (seconds) => new Date(seconds * 1000).toISOString().replace("T", " ");
const figure = (value, digits = 0) => value?.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).replace("-", "−") ?? "–";
let chart, whole, asking, cursor, x, pointed;
let span = [0, 1]; // what is shown, as shares of the time that was driven

const partAt = (column) => chart.parts.findLast((one) => one.first <= column);
const columnsOf = ({ parts }) => parts.at(-1).first + parts.at(-1).columns;
const drivenS = () => whole.reduce((sum, one) => sum + one.end_s - one.start_s, 0);

function timeAtShare(share) {
  let left = share * drivenS();
  return whole.map((one) => one.end_s + (left -= one.end_s - one.start_s)).find((time, index) => time <= whole[index].end_s);
}

async function load() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  const times = { start_s: span[0] > 0 ? timeAtShare(span[0]) : "", end_s: span[1] < 1 ? timeAtShare(span[1]) : "" };
  delete section.dataset.drawn;
  try {
    chart = await (await ask(section.dataset.url, { cell: part("cell").value, ...times }, signal)).json();
  } catch (error) {
    section.hidden = false;
    return signal.aborted || part("readout").replaceChildren(`The chart did not arrive. ${error.message}`);
  }
  if (!chart.cells.length) return;
  if (!whole) introduce();
  pointed = undefined;
  draw();
  section.dataset.drawn = "";
}

function introduce() {
  whole = chart.parts;
  section.hidden = false;
  const several = chart.cells.length > chart.series.length ? `The ${chart.series.length} gravest` : "All";
  offer(part("cell"), [["", several], ...chart.cells.map((one, index) => [index, one.name])], "");
  section.querySelector("tbody").replaceChildren(
    ...chart.cells.map((one) => {
      const limits = [...new Set([one.lowest_limit, one.highest_limit])].map((limit) => figure(limit, 1)).join(" to ");
      const figures = [figure(one.readings), figure(one.counted), figure(one.median, 1), figure(one.highest, 1), limits, figure(one.over)];
      return element("tr", {}, element("th", { scope: "row" }, one.name), ...figures.map((words) => element("td", { className: "figure" }, words)));
    }),
  );
}

function draw() {
  const width = part("plot").clientWidth;
  const rows = chart.series.flatMap((one) => [...one.counted, ...one.others]);
  part("plot").replaceChildren();
  part("legend").replaceChildren();
  part("readout").textContent = rows.length ? "Point at the chart to read it off." : "No reading in this time.";
  if (!rows.length) return;
  const levels = rows.flatMap((row) => [row.min, row.max, row.limit ?? row.min]).filter(Number.isFinite);
  const [low, high] = [Math.min(...levels) - 2, Math.max(...levels) + 2];
  const step = (width - LEFT - RIGHT - BREAK * (chart.parts.length - 1)) / columnsOf(chart);
  x = (column) => LEFT + (column + 0.5) * step + BREAK * chart.parts.indexOf(partAt(column));
  const y = (level) => HEIGHT - BOTTOM - ((level - low) / (high - low)) * (HEIGHT - TOP - BOTTOM);
  const svg = add(part("plot"), "svg", { width, height: HEIGHT, fill: "none", "aria-hidden": true });

  for (const level of ticks(low, high, 8)) {
    add(svg, "path", { d: `M${LEFT} ${y(level)}H${width - RIGHT}`, stroke: "#e3e6ea" });
    add(svg, "text", { x: LEFT - 6, y: y(level) + 4, "text-anchor": "end" }, figure(level + 0));
  }
  add(svg, "text", { x: 0, y: 13 }, chart.unit);
  drawTimes(svg, step, width);

  const line = (own, key) => own.map((row, index) => {
    const [before, { first, column_s }] = [own[index - 1]?.column, partAt(row.column)];
    const isJoined = before >= first && row.column - before <= Math.max(2, UNHEARD_S / column_s);
    return `${isJoined ? "L" : "M"}${x(row.column)} ${y(row[key])}h0`;
  }).join("");
  const plot = (own, look) => {
    const ranges = own.map((row) => `M${x(row.column)} ${y(row.min)}V${y(row.max)}`).join("");
    add(svg, "path", { d: ranges, stroke: look.stroke, "stroke-width": Math.min(step, 4), opacity: 0.25 });
    add(svg, "path", { d: line(own, "median"), "stroke-width": 1.6, "stroke-linecap": "round", "stroke-linejoin": "round", ...look });
  };
  for (const { others } of chart.series) plot(others, OTHERS);
  chart.series.map((one, index) => [one.counted, LOOKS[index]]).reverse().forEach((one) => plot(...one));
  const limits = chart.series.map((one) => one.counted.filter((row) => row.limit !== null));
  const isOne = new Set(limits.flat().map((row) => row.limit)).size === 1;
  const runs = isOne ? [`M${LEFT} ${y(limits.flat()[0].limit)}H${width - RIGHT}`] : limits.map((own) => line(own, "limit"));
  for (const d of new Set(runs)) add(svg, "path", { d, class: "limit", ...LIMIT });
  cursor = add(svg, "path", { stroke: "#1c2430" });

  chart.series.forEach((one, index) => one.counted.length && key(chart.cells[one.cell].name, LOOKS[index]));
  if (limits.flat().length) key("Limit", LIMIT);
  if (chart.series.some((one) => one.others.length)) key("Does not count: set aside, standing, or only a bound", OTHERS);
  if (rows.some((row) => row.size > 1)) key("Lowest to highest, about the median", { ...LOOKS[0], "stroke-width": 12, opacity: 0.25 });
}

function key(words, look) {
  const item = part("legend").appendChild(element("span"));
  add(add(item, "svg"), "path", { d: "M0 9H28", "stroke-width": 2, ...look });
  item.append(words);
}

// Each part has an axis of its own, with a shaded break for the pause before it.
function drawTimes(svg, step, width) {
  const floor = HEIGHT - BOTTOM;
  let [timeFrom, dayFrom, day] = [0, 0, ""];
  for (const { start_s, end_s, first, columns, column_s } of chart.parts) {
    const left = x(first) - step / 2;
    if (first) add(svg, "rect", { class: "pause", x: left - BREAK, y: TOP, width: BREAK, height: floor - TOP, fill: "#eceef1" });
    add(svg, "path", { d: `M${left} ${floor}h${columns * step}`, stroke: "#7d8794" });
    const stepS = STEPS_S.find((one) => (one / column_s) * step >= 75) ?? Math.ceil((75 * column_s) / step / 86400) * 86400;
    const times = [];
    for (let time = Math.ceil(start_s / stepS) * stepS; time <= end_s; time += stepS) times.push(time);
    for (const time of times.length ? times : [start_s]) {
      const at = left + ((time - start_s) / column_s) * step;
      if (at < timeFrom) continue;
      const label = (y, words, half) => add(svg, "text", { x: Math.min(at, width - half), y, "text-anchor": "middle" }, words);
      add(svg, "path", { d: `M${at} ${floor}v5`, stroke: "#7d8794" });
      label(floor + 19, stamp(time).slice(11, stepS < 60 ? 19 : 16), 30);
      timeFrom = at + 62;
      if (day === stamp(time).slice(0, 10) || at < dayFrom) continue;
      label(floor + 36, (day = stamp(time).slice(0, 10)), 40);
      dayFrom = at + 85;
    }
  }
}

const heardColumns = () => [...new Set(chart.series.flatMap((one) => [...one.counted, ...one.others].map((row) => row.column)))].sort((a, b) => a - b);

function point(column) {
  if (column === undefined) return;
  pointed = column;
  const { start_s, first, column_s } = partAt(column);
  const said = chart.series.flatMap(({ cell, counted, others }) => {
    const row = [...counted, ...others].find((one) => one.column === column);
    if (!row) return [];
    const range = row.size > 1 ? ` (${figure(row.min, 1)} to ${figure(row.max, 1)})` : "";
    const limit = row.limit === undefined ? ", does not count" : row.limit === null ? "" : `, limit ${figure(row.limit, 1)}`;
    return [`${chart.cells[cell].name}: ${figure(row.median, 1)}${range}${limit}`];
  });
  part("readout").textContent = [stamp(start_s + (column - first + 0.5) * column_s).slice(0, 19), ...said].join(" · ");
  cursor.setAttribute("d", `M${x(column)} ${TOP}V${HEIGHT - BOTTOM}`);
  const place = chart.places.find((one) => one.column === column);
  document.dispatchEvent(new CustomEvent("map-point", { detail: place && [place.lat, place.lon] }));
}

// A shorter time is taken about the place that is pointed at.
function shift({ zoom = 1, move = 0 }) {
  const was = span[1] - span[0];
  const share = Math.min(Math.max(was * zoom, SHORTEST_S / drivenS()), 1);
  const about = zoom < 1 && pointed !== undefined ? (pointed + 0.5) / columnsOf(chart) : 0.5;
  const start = Math.min(Math.max(span[0] + was * (about + move * 0.7) - share / 2, 0), 1 - share);
  span = [start, start + share];
  load();
}

if (section) {
  part("cell").onchange = load;
  for (const button of section.querySelectorAll("button")) button.onclick = () => whole && shift(button.dataset);
  part("plot").onpointermove = part("plot").onpointerdown = ({ clientX }) => {
    const away = (column) => Math.abs(x(column) - clientX + part("plot").getBoundingClientRect().left);
    point(heardColumns().sort((a, b) => away(a) - away(b))[0]);
  };
  part("plot").onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || !chart) return;
    event.preventDefault();
    const columns = heardColumns();
    point(columns[Math.max(columns.indexOf(pointed) + step, 0)]);
  };
  window.addEventListener("resize", () => whole && draw());
  load();
}
