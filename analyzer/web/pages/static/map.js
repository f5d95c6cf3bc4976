// The map. It asks the desk for each view, and draws what analyzer/maps describes.
import { ask, element, offer } from "./map_common.js";
import { placeLabels } from "./map_labels.js";
import { Painter, swatch } from "./map_paint.js";
import { aboutDot, aboutFeature, nearest } from "./map_pick.js";

const MARGIN = 0.15; // of the view, drawn beyond each of its sides
const REST_MS = 120;
const CLEAR_OF_CONTROLS = [48, 40]; // pixels: right of the buttons, and below the north arrow
const MOST_SEGMENTS = 200; // in an address
const [EVERY_CELL, NO_READINGS] = ["all", "none"];
const part = (name) => document.getElementById(`map-${name}`);
const box = document.getElementById("map");

function complain(what, error) {
  Object.assign(part("trouble"), { hidden: !error, textContent: error ? `${what} did not arrive. ${error.message}` : "" });
}

class DeskMap {
  credits = {};

  constructor(page, marked, start) {
    Object.assign(this, { page, marked: new Set(marked), look: start.look });
    box.style.background = start.look.land;
    const limits = { minZoom: 3, maxZoom: start.most_zoom, maxBounds: [[-85, -180], [85, 180]] };
    const map = (this.map = L.map(box, { ...limits, zoomSnap: 0.25, scrollWheelZoom: false, attributionControl: false }));
    // The wheel scrolls the page until the map has been chosen.
    map.on("focus click", () => map.scrollWheelZoom.enable());
    map.on("blur", () => map.scrollWheelZoom.disable());
    // The ground lies under a tile service's tiles, and so shows wherever those do not come.
    map.createPane("ground").style.zIndex = 150;
    this.sheets = ["ground", "overlayPane"].map((pane) => L.svgOverlay(element("canvas"), [[0, 0], [0, 0]], { pane }));
    this.fit(marked.length === 1 ? start.detail : start.overview);
    this.sheets.forEach((sheet) => sheet.addTo(map));
    this.addControls(start);
    this.addChoosers(start);
    this.listen();
    this.update();
  }

  fit([west, south, east, north]) {
    this.map.fitBounds([[south, west], [north, east]], { animate: false, maxZoom: 18 });
  }

  addControls({ overview, detail, tiles }) {
    const control = (position, node) => Object.assign(L.control({ position }), { onAdd: () => node }).addTo(this.map);
    const button = (sign, title, onclick) => element("button", { type: "button", title, ariaLabel: title, onclick }, sign);
    const bar = element("div", { className: "leaflet-bar" },
      button("◎", "Show the measurements", () => this.fit(detail)),
      button("▣", "Show the overview", () => this.fit(overview)),
    );
    if (tiles) {
      const service = L.tileLayer(tiles.url, { maxZoom: this.map.getMaxZoom(), maxNativeZoom: 19, referrerPolicy: "strict-origin" });
      const toggle = button("▦", "Tiles of the map service", () => {
        const isOn = !this.map.hasLayer(service);
        isOn ? service.addTo(this.map) : service.remove();
        toggle.setAttribute("aria-pressed", isOn);
        this.credit("tiles", isOn ? [tiles.credit] : []);
      });
      bar.append(toggle);
      toggle.click();
    }
    L.DomEvent.disableClickPropagation(bar);
    control("topleft", bar);
    control("topright", element("div", { className: "north" }, "↑ N"));
    L.control.scale({ imperial: false }).addTo(this.map);
  }

  addChoosers({ has_readings, cells, cell, cell_notes, occasions }) {
    const first = this.page.tasks || !has_readings ? NO_READINGS : (cell ?? EVERY_CELL);
    offer(part("cell"), [...cells, [EVERY_CELL, "Every cell: used or set aside"], [NO_READINGS, "None"]], first);
    offer(part("occasion"), [["", "All"], ...occasions], "");
    part("choosers").hidden = !has_readings;
    const note = () => {
      const words = cell_notes[part("cell").value];
      Object.assign(part("cell-note"), { hidden: !words, textContent: words ?? "" });
    };
    note();
    part("choosers").onchange = () => {
      note();
      this.map.closePopup();
      this.update();
    };
  }

  listen() {
    const { map } = this;
    const ring = () => L.marker([0, 0], { icon: L.divIcon({ className: "ring", iconSize: [18, 18] }), interactive: false, keyboard: false });
    const cursor = ring();
    this.ring = ring();
    // The desk works out each view that it is asked for, so none is asked for in passing.
    map.on("moveend", () => {
      clearTimeout(this.resting);
      this.resting = setTimeout(() => this.update(), REST_MS);
    });
    map.on("click", ({ latlng }) => this.open(latlng, matchMedia("(pointer: coarse)").matches ? 22 : 12));
    map.on("mousemove", L.Util.throttle(({ latlng }) => box.classList.toggle("over-something", !!this.under(latlng, 12)), 80));
    map.on("popupclose", ({ popup }) => {
      this.ring.remove();
      if (popup.getElement().contains(document.activeElement)) box.focus({ preventScroll: true });
    });
    box.addEventListener("keydown", ({ key, target }) => {
      if (key === "Enter" && target === box) this.open(map.getCenter(), Infinity);
      if (key === "Escape") map.closePopup();
    });
    // A drive's chart says where the car was at the time that it points at.
    document.addEventListener("map-point", ({ detail }) => (detail ? cursor.setLatLng(detail).addTo(map) : cursor.remove()));
  }

  get choice() {
    const cell = part("cell").value;
    const isOne = ![EVERY_CELL, NO_READINGS].includes(cell);
    return { readings: cell !== NO_READINGS, cell: isOne ? cell : "", occasion: part("occasion").value, drive: this.page.drive };
  }

  async update() {
    const { map, page, choice } = this;
    const padded = map.getBounds().pad(MARGIN);
    const clip = (degrees, most) => Math.min(Math.max(degrees, -most), most);
    const [west, east] = [padded.getWest(), padded.getEast()].map((lon) => clip(lon, 180));
    const [south, north] = [padded.getSouth(), padded.getNorth()].map((lat) => clip(lat, 85));
    if (!box.clientWidth || west >= east || south >= north) return;
    const ground = { west, south, east, north, zoom: map.getZoom() };
    const bounds = L.latLngBounds([south, west], [north, east]);
    this.asking?.abort();
    const { signal } = (this.asking = new AbortController());
    box.setAttribute("aria-busy", true);
    delete page.drawn;

    const layers = async () => {
      const response = await ask(page.viewUrl, { ...ground, ...choice, colour: page.colour, tasks: page.tasks }, signal);
      this.view = { ...(await response.json()), bounds, choice, drawnZoom: ground.zoom };
      this.explain(this.view);
      this.draw();
    };
    const backdrop = async () => {
      if (this.backdropOf?.equals(bounds)) return;
      const response = await ask(page.backdropUrl, ground, signal);
      const file = await response.blob();
      const image = file.size && (await createImageBitmap(file));
      signal.throwIfAborted();
      const isChanged = image || this.backdrop;
      Object.assign(this, { backdrop: image && { image, bounds }, backdropOf: bounds });
      this.credit("backdrop", JSON.parse(response.headers.get("X-Credits")));
      if (isChanged && this.view?.bounds === bounds) this.draw();
    };
    const [drawn, shaded] = await Promise.allSettled([layers(), backdrop()]);
    if (signal.aborted) return;
    box.setAttribute("aria-busy", false);
    complain(drawn.reason ? "The map" : "The map's backdrop", drawn.reason ?? shaded.reason);
    if (!drawn.reason) page.drawn = "";
  }

  // In the pixels of the canvas that was drawn last.
  pixel(latlng) {
    const { bounds, drawnZoom } = this.view;
    return this.map.project(latlng, drawnZoom).subtract(this.map.project(bounds.getNorthWest(), drawnZoom));
  }

  draw() {
    const { map, view, look } = this;
    const frame = (bounds) => L.bounds(this.pixel(bounds.getNorthWest()), this.pixel(bounds.getSouthEast()));
    const size = frame(view.bounds).max;
    const [ground, top] = this.sheets.map((sheet) => new Painter(sheet.setBounds(view.bounds).getElement(), size.x, size.y, look));
    const painterOf = (order) => (order < look.tiles_order ? ground : top);
    const features = view.layers.flatMap((layer) => layer.features);
    for (const one of features) one.at = one.lon_lat.map(([lon, lat]) => this.pixel([lat, lon]));

    const seen = frame(map.getBounds());
    const corner = box.getBoundingClientRect();
    const covered = [...box.querySelectorAll(".leaflet-control")].map((control) => {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      return L.bounds([[left, top], [right, bottom]].map(([x, y]) => seen.min.add([x - corner.left, y - corner.top])));
    });
    const labels = placeLabels(view.layers, top, seen, covered);

    const marked = { symbol: look.marked, features: features.filter((one) => this.marked.has(one.segment)) };
    const backdrop = { symbol: { order: look.backdrop_order }, ...this.backdrop };
    for (const layer of [...view.layers, marked, backdrop].sort((a, b) => a.symbol.order - b.symbol.order)) {
      const painter = painterOf(layer.symbol.order);
      if (layer.image) painter.picture(layer.image, frame(layer.bounds));
      else if (layer.features) painter.layer({ ...layer, features: layer.features.filter((one) => !one.isLeftOut) });
    }
    for (const label of labels) painterOf(label.symbol.order).write(label);
    part("names").replaceChildren(...labels.map(({ symbol, words }) => element("li", { className: symbol.key }, words)));
  }

  explain({ legend, notes, credits }) {
    const groups = [...new Set(legend.map((symbol) => symbol.group))].sort((a, b) => !a - !b);
    const key = (symbol) => element("span", {}, swatch(symbol, this.look), symbol.words);
    const row = (group) => [...(group ? [element("b", {}, group)] : []), ...legend.filter((x) => x.group === group).map(key)];
    part("legend").replaceChildren(
      ...groups.map((group) => element("div", { className: "keys" }, ...row(group))),
      ...notes.map((note) => element("p", { className: "hint" }, note)),
    );
    this.credit("layers", credits);
  }

  credit(source, credits) {
    this.credits[source] = credits;
    part("credits").textContent = [...Object.values(this.credits).flat(), "Leaflet"].filter(Boolean).join(" · ");
  }

  under(latlng, reach) {
    return this.view && nearest(this.view.layers, this.pixel(latlng), reach);
  }

  async open(latlng, reach) {
    const { map, page, view } = this;
    const found = (this.opened = this.under(latlng, reach));
    if (!found) return;
    const place = found.lon_lat ? [...found.lon_lat].reverse() : reach < Infinity ? latlng : [...found.feature.lon_lat[0]].reverse();
    const width = Math.min(310, box.clientWidth - 100);
    const popup = L.popup({ minWidth: found.dot === undefined ? 50 : width, maxWidth: width, maxHeight: box.clientHeight - 70 - CLEAR_OF_CONTROLS[1], offset: [0, -2], autoPanPaddingTopLeft: CLEAR_OF_CONTROLS });
    let said;
    if (found.dot === undefined) said = aboutFeature(found.feature, page.segmentUrl);
    else {
      const query = { ...view.choice, dot: found.dot, zoom: view.zoom };
      const refit = () => {
        const focused = document.activeElement;
        popup.update();
        focused.focus({ preventScroll: true });
      };
      try {
        said = await aboutDot(async (number) => (await ask(page.readingUrl, { ...query, number })).json(), page.segmentUrl, refit);
      } catch (error) {
        return complain("The reading", error);
      }
      if (this.opened !== found) return;
    }
    popup.setLatLng(place).setContent(said).openOn(map);
    if (found.lon_lat) this.ring.setLatLng(place).addTo(map);
    said.focus({ preventScroll: true });
  }
}

if (box) {
  const page = box.dataset;
  const marked = page.segments.split(",").filter(Boolean).map(Number);
  const some = marked.filter((_, index) => index % Math.ceil(marked.length / MOST_SEGMENTS) === 0 || index === marked.length - 1);
  const query = { drive: page.drive, tasks: page.tasks, stretch: page.stretch, segments: some.join(",") };
  ask(page.startUrl, query).then(
    async (response) => new DeskMap(page, marked, await response.json()),
    (error) => {
      box.hidden = true;
      complain("The map", error);
    },
  );
}
