// Where the labels of a view go: the higher rank first, and none on another or on the evidence.
// One that must be may cover evidence, but never a stretch that supports the complaint.
import { radians } from "./map_paint.js";

const SQUARE = 5; // pixels
const TURNS_DEG = [0, 45, -45, 90, -90, 135, -135, 180];
const SAME_NAME_APART = 260;
const ACCUSED_STRETCH = "supports"; // its key in analyzer/maps/symbols.py
const SHORT = 4; // letters, as in a task's or a road's number, which stand upright

// The squares of the canvas that are taken.
class Room {
  taken = new Set();

  *squares({ min, max }) {
    for (let x = Math.floor(min.x / SQUARE); x <= max.x / SQUARE; x++) {
      for (let y = Math.floor(min.y / SQUARE); y <= max.y / SQUARE; y++) yield x * 8192 + y;
    }
  }

  take(box) {
    for (const square of this.squares(box)) this.taken.add(square);
  }

  has(box) {
    for (const square of this.squares(box)) if (this.taken.has(square)) return false;
    return true;
  }
}

const around = (middle, size) => L.bounds(middle.subtract(size.divideBy(2)), middle.add(size.divideBy(2)));

// `seen` is the part of the canvas that is on the screen, and `covered` are the controls on it.
export function placeLabels(layers, painter, seen, covered) {
  const [labelled, evidence, accused, placed] = [new Room(), new Room(), new Room(), []];
  const isInView = (place) => seen.contains(place) && !covered.some((box) => box.contains(place));
  covered.forEach((box) => labelled.take(box));
  for (const { symbol, features, lane = 0 } of layers.filter((one) => one.symbol.order >= painter.look.tiles_order)) {
    if (symbol.is_optional || !["line", "dots", "marker"].includes(symbol.form)) continue;
    const across = (symbol.form === "line" ? symbol.size + lane : 2 * symbol.size) * painter.point;
    if (across < SQUARE && symbol.key !== ACCUSED_STRETCH) continue;
    const room = symbol.form === "marker" ? labelled : symbol.key === ACCUSED_STRETCH ? accused : evidence;
    for (const { at } of features) {
      for (const place of symbol.form === "line" ? along(at, SQUARE) : at) room.take(around(place, L.point(across, across)));
    }
  }
  const isFree = ({ boxes }) => boxes.every((box) => seen.contains(box) && labelled.has(box));
  const isAllowed = (one) => isFree(one) && one.boxes.every((box) => accused.has(box));
  const isClear = (one) => isAllowed(one) && one.boxes.every((box) => evidence.has(box));

  const ranked = layers.filter((one) => one.symbol.label_size).sort((a, b) => b.symbol.label_rank - a.symbol.label_rank);
  for (const { symbol, features } of ranked) {
    for (const feature of features.filter((one) => one.label)) {
      const size = painter.measure(symbol, feature.label);
      const namesakes = symbol.form === "line" ? placed.filter((one) => one.words === feature.label) : [];
      const isApart = ({ middle }) => namesakes.every((one) => one.middle.distanceTo(middle) > SAME_NAME_APART);
      const spots = SPOTS[symbol.form](feature, size, symbol.size * painter.point + 4).filter(isApart);
      const mayCover = symbol.order >= painter.look.tiles_order && !symbol.is_optional;
      const own = symbol.is_optional ? [around(feature.at[0], L.point(SQUARE, SQUARE))] : [];
      const isShown = symbol.form !== "marker" || isInView(feature.at[0]);
      const spot = isShown && isFree({ boxes: own }) && (spots.find(isClear) ?? (mayCover && spots.find(isAllowed)));
      feature.isLeftOut = symbol.is_optional && !spot;
      if (!spot) continue;
      [...own, ...spot.boxes].forEach((box) => labelled.take(box));
      placed.push({ symbol, words: feature.label, ...spot });
    }
  }
  return placed;
}

// For each form, where a label of this size could stand, the best first.
const SPOTS = {
  marker: ({ at, bearing_deg = 90 }, size, gap) => [gap, gap + 10].flatMap((one) => beside(at[0], bearing_deg, size, one)),

  name({ at }, size) {
    const centre = at.reduce((sum, one) => sum.add(one)).divideBy(at.length);
    const nearest = [...at].sort((a, b) => a.distanceTo(centre) - b.distanceTo(centre));
    return [50, 16, 0].flatMap((margin) => nearest.map((middle) => ({ middle, boxes: [around(middle, size.add([margin, margin]))] })));
  },

  line({ at, label }, size, gap) {
    const steps = along(at, SQUARE);
    const reach = label.length <= SHORT ? 0 : Math.ceil(size.x / SQUARE / 2);
    const offsets = [0.5, 0.3, 0.7, 0.15, 0.85].map((share) => Math.floor(share * steps.length));
    return offsets.flatMap((index) => {
      if (!reach) return beside(steps[index], 0, size, gap);
      const [from, to] = [steps[index - reach], steps[index + reach]];
      if (!from || !to || from.distanceTo(to) < 0.93 * size.x) return [];
      const boxes = along([from, to], size.y).map((place) => around(place, L.point(size.y, size.y)));
      return [{ middle: from.add(to).divideBy(2), angle: Math.atan((to.y - from.y) / (to.x - from.x)), boxes }];
    });
  },
};

function beside(place, bearingDeg, size, gap) {
  return TURNS_DEG.map((turn) => {
    const [east, south] = [Math.sin(radians(bearingDeg + turn)), -Math.cos(radians(bearingDeg + turn))];
    const far = Math.max(Math.abs(east), Math.abs(south));
    const middle = place.add([(east / far) * (size.x / 2 + gap + 2), (south / far) * (size.y / 2 + gap + 2)]);
    return { middle, boxes: [around(middle, size)] };
  });
}

// Places at even steps along a run, and its end.
function along(run, step) {
  const places = [];
  let ahead = 0;
  run.slice(1).forEach((end, index) => {
    const [start, length] = [run[index], run[index].distanceTo(end)];
    for (; ahead < length; ahead += step) places.push(start.add(end.subtract(start).multiplyBy(ahead / length)));
    ahead -= length;
  });
  return [...places, run.at(-1)];
}
