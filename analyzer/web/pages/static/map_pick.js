// What lies under a click, and what is said of it.
import { element } from "./map_common.js";

const NEARER = 20; // pixels

// The nearest dot or marker within reach, or else a line that is far nearer.
export function nearest(layers, place, reach) {
  const best = {};
  const consider = (kind, distance, found) => distance <= (best[kind]?.distance ?? reach) && (best[kind] = { distance, ...found });
  for (const { symbol, features, dots } of layers) {
    for (const feature of features.filter((one) => (dots || one.about) && !one.isLeftOut)) {
      feature.at.forEach((at, index) => {
        if (symbol.form === "line") consider("line", L.LineUtil.pointToSegmentDistance(place, at, feature.at[index + 1] ?? at), { feature });
        else consider("point", at.distanceTo(place), { feature, dot: dots?.[index], lon_lat: feature.lon_lat[index] });
      });
    }
  }
  return best.line && best.point?.distance > best.line.distance + NEARER ? best.line : (best.point ?? best.line);
}

export function aboutFeature({ about: [title, ...lines], segment }, segmentUrl) {
  const said = element("div", { tabIndex: -1 }, element("strong", {}, title), ...lines.map((line) => element("p", {}, line)));
  if (segmentUrl && segment !== undefined) said.append(segmentLink(segment, segmentUrl));
  return said;
}

function segmentLink(segment, segmentUrl) {
  return element("p", {}, element("a", { href: segmentUrl.replace(/0\/$/, `${segment}/`) }, "Open the segment"));
}

// A dot's own reading, and a way to each of the others behind it. `fetchReading` takes a number, from 1.
export async function aboutDot(fetchReading, segmentUrl, onChange) {
  const [facts, said] = [element("div", { ariaLive: "polite" }), element("div", { tabIndex: -1 })];
  const number = element("input", { type: "number", min: 1, ariaLabel: "Number of the reading" });
  let reading, wanted;

  function show(one) {
    reading = one;
    wanted = number.value = one.number;
    facts.replaceChildren(
      element("strong", {}, one.title),
      element("p", {}, element("a", { href: one.drive_url }, one.source)),
      element("dl", { className: "facts" }, ...one.facts.flatMap(([name, words]) => [element("dt", {}, name), element("dd", {}, words)])),
      ...(segmentUrl && one.segment !== null ? [segmentLink(one.segment, segmentUrl)] : []),
    );
  }

  async function turn(to) {
    const own = (wanted = Math.min(Math.max(Math.round(to) || 1, 1), reading.count));
    try {
      const one = await fetchReading(own);
      if (own === wanted) show(one);
    } catch (error) {
      facts.replaceChildren(`The reading did not arrive. ${error.message}`);
    }
    onChange();
  }

  show(await fetchReading());
  said.append(facts);
  if (reading.count > 1) {
    const button = (words, ariaLabel, to) => element("button", { type: "button", className: "quiet", ariaLabel, onclick: () => turn(to()) }, words);
    number.onchange = () => turn(number.valueAsNumber);
    said.append(
      element("div", { className: "turn" },
        ...(reading.is_ranked ? [button("Highest", "Highest reading", () => 1)] : []),
        button("‹", "Previous reading", () => wanted - 1),
        number,
        `of ${reading.count.toLocaleString("en")}`,
        button("›", "Next reading", () => wanted + 1),
      ),
    );
  }
  return said;
}
