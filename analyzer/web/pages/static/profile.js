// The terrain from a station to the place of measurement, as analyzer/report/prediction.py gives it.
import { add, keepDrawn, ticks } from "./drawing.js";

const box = document.getElementById("profile");
const section = JSON.parse(document.getElementById("profile-data").textContent);
const HEIGHT = 260, LEFT = 44, RIGHT = 14, TOP = 26, BOTTOM = 44;
const GROUND = { fill: "#e2ded3", stroke: "#56616f" };
const LINES = {
  sea: { stroke: "#1b4f8a", "stroke-width": 4 },
  clutter: { stroke: "#56616f", "stroke-dasharray": "1.5 2.5" },
  ray: { stroke: "#a8161b", "stroke-width": 2 },
  fresnel: { stroke: "#56616f", "stroke-dasharray": "5 4" },
};

function plot(width) {
  const pad = Math.max(0.12 * (section.high_m - section.low_m), 5);
  const [low, high] = [section.low_m - pad, section.high_m + pad];
  const base = HEIGHT - BOTTOM;
  const x = (km) => LEFT + 4 + (km / section.length_km) * (width - LEFT - RIGHT - 4);
  const y = (m) => base - ((m - low) / (high - low)) * (base - TOP);
  const path = (line) => `M${line.map(([km, m]) => `${x(km)} ${y(m)}`).join("L")}`;
  const svg = add(box, "svg", { width, height: HEIGHT, "aria-hidden": true });

  for (const m of ticks(low, high, 6)) {
    add(svg, "path", { d: `M${LEFT} ${y(m)}H${width - RIGHT}`, stroke: "#e3e6ea" });
    add(svg, "text", { x: LEFT - 6, y: y(m) + 4, "text-anchor": "end" }, m);
  }
  for (const km of ticks(0, section.length_km, Math.max(width / 90, 4))) {
    add(svg, "path", { d: `M${x(km)} ${base}v5`, stroke: "#7d8794" });
    add(svg, "text", { x: x(km), y: base + 19, "text-anchor": "middle" }, km);
  }
  add(svg, "text", { x: width / 2, y: HEIGHT - 5, "text-anchor": "middle" }, section.axes[0]);
  add(svg, "text", { x: 0, y: 13 }, section.axes[1]);

  const area = add(svg, "svg", { width, height: base }); // which clips the Fresnel zone
  const [[ground], [ray]] = [section.traces.ground.lines, section.traces.ray.lines];
  add(area, "path", { class: "ground", d: `${path(ground)}V${base}H${x(0)}Z`, ...GROUND });
  for (const [kind, look] of Object.entries(LINES)) {
    add(area, "path", { class: kind, d: section.traces[kind]?.lines.map(path).join("") ?? "", fill: "none", ...look });
  }
  for (const end of [0, -1]) {
    add(area, "path", { d: path([ground.at(end), ray.at(end)]), stroke: "#1c2430", "stroke-width": 2 });
    add(area, "circle", { cx: x(ray.at(end)[0]), cy: y(ray.at(end)[1]), r: 3, fill: "#1c2430" });
  }
}

keepDrawn(box, plot, (key) => {
  for (const [kind, { label }] of Object.entries(section.traces)) {
    key(label, (svg) => (kind === "ground" ? add(svg, "rect", { width: 22, height: 12, ...GROUND }) : add(svg, "path", { d: "M0 6H22", ...LINES[kind] })));
  }
});
