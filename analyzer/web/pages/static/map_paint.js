// Paints layers on a canvas, as analyzer/maps/layer.py says that each form is drawn.
// A feature's `at` holds its positions in pixels.

const SHAPES = {
  diamond: [[0, -1], [1, 0], [0, 1], [-1, 0]],
  square: [[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
  triangle: [[0, -1.15], [1.05, 0.75], [-1.05, 0.75]],
};

export class Painter {
  constructor(canvas, width, height, look) {
    const sharpness = Math.min(window.devicePixelRatio || 1, 2);
    Object.assign(canvas, { width: width * sharpness, height: height * sharpness });
    Object.assign(this, { pen: canvas.getContext("2d"), look, point: look.pixels_per_point });
    this.pen.scale(sharpness, sharpness);
    this.pen.lineJoin = "round";
  }

  layer({ symbol, features, lane }) {
    this[symbol.form]?.(symbol, features.map((one) => one.at), features, lane);
  }

  area(symbol, rings) {
    this.fill(symbol, trace(rings));
  }

  // With a lane, the line is parted for the dots that lie on it.
  line(symbol, runs, _, lane = 0) {
    const path = trace(runs);
    if (symbol.edge) this.stroke(path, symbol.edge, symbol.size + lane + 2 * this.look.edge_width, { has_flat_ends: symbol.has_flat_ends });
    this.stroke(path, symbol.colour, symbol.size + lane, symbol);
    if (lane) this.stroke(path, this.look.land, lane);
  }

  dots(symbol, groups) {
    const radius = symbol.size * this.point;
    for (const { x, y } of groups.flat()) {
      const path = new Path2D();
      if (symbol.shape === "circle") path.arc(x, y, radius, 0, 2 * Math.PI);
      const corners = SHAPES[symbol.shape] ?? (symbol.shape === "cross" ? SHAPES.square : []);
      const [a, b, c, d] = corners.map(([dx, dy]) => ({ x: x + dx * radius, y: y + dy * radius }));
      if (symbol.shape === "cross") trace([[a, c], [b, d]], path);
      else if (a) trace([[a, b, c, d ?? a, a]], path);
      this.fill(symbol, path);
    }
  }

  marker(symbol, groups) {
    this.dots(symbol, groups);
  }

  sector(symbol, _, features) {
    for (const { at, bearing_deg, spread_deg } of features) {
      const [middle, half] = [radians(bearing_deg - 90), radians(spread_deg / 2)];
      const path = new Path2D();
      if (spread_deg < 360) path.moveTo(at[0].x, at[0].y);
      path.arc(at[0].x, at[0].y, symbol.size * this.point, middle - half, middle + half);
      path.closePath();
      this.fill(symbol, path);
    }
  }

  fill(symbol, path) {
    if (symbol.colour) {
      Object.assign(this.pen, { fillStyle: symbol.colour, globalAlpha: symbol.opacity }).fill(path, "evenodd");
    }
    if (symbol.edge) this.stroke(path, symbol.edge, this.look.edge_width);
  }

  stroke(path, strokeStyle, width, { dash = [], opacity: globalAlpha = 1, has_flat_ends } = {}) {
    const lineCap = dash.length || has_flat_ends ? "butt" : "round";
    this.pen.setLineDash(dash.map((length) => length * this.point));
    Object.assign(this.pen, { strokeStyle, lineWidth: width * this.point, lineCap, globalAlpha }).stroke(path);
  }

  picture(image, { min, max }) {
    this.pen.globalAlpha = 1;
    this.pen.drawImage(image, min.x, min.y, max.x - min.x, max.y - min.y);
  }

  measure(symbol, words) {
    const height = symbol.label_size * this.point;
    this.pen.font = `${symbol.is_label_bold ? 600 : 400} ${height}px system-ui, sans-serif`;
    this.pen.letterSpacing = symbol.form === "name" ? "2px" : "0px";
    return L.point(this.pen.measureText(words).width, height);
  }

  write({ symbol, words, middle, angle = 0 }) {
    const { pen } = this;
    this.measure(symbol, words);
    pen.save();
    pen.translate(middle.x, middle.y);
    pen.rotate(angle);
    pen.setLineDash([]);
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", globalAlpha: 0.85, lineWidth: 3, strokeStyle: this.look.land });
    pen.strokeText(words, 0, 0);
    Object.assign(pen, { globalAlpha: 1, fillStyle: symbol.label_colour }).fillText(words, 0, 0);
    pen.restore();
  }
}

export const radians = (degrees) => (degrees * Math.PI) / 180;

function trace(runs, path = new Path2D()) {
  for (const run of runs) run.forEach(({ x, y }, index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

// A symbol as the legend shows it.
export function swatch(symbol, look) {
  const canvas = document.createElement("canvas");
  const places = (...pairs) => pairs.map(([x, y]) => ({ x, y }));
  const at = {
    area: places([3, 3], [25, 3], [25, 15], [3, 15], [3, 3]),
    line: places([6, 9], [22, 9]),
    sector: places([4, 9]),
  }[symbol.form] ?? places([14, 9]);
  const size = Math.min(symbol.size, symbol.form === "sector" ? 11 : 6);
  new Painter(canvas, 28, 18, look).layer({ symbol: { ...symbol, size }, features: [{ at, bearing_deg: 90, spread_deg: 50 }] });
  return canvas;
}
