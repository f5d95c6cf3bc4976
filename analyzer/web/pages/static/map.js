// Draws what analyzer/web/work/map_layers.py wrote. Users' words go in as text, never as markup.
(async () => {
  const box = document.getElementById("map");
  if (!box) return;
  const page = box.dataset;
  let layers;
  try {
    layers = await (await fetch(page.url)).json();
  } catch {
    box.className = "note warning";
    return box.replaceChildren("The map did not arrive. Check the connection, and load the page again.");
  }
  // A border in one part comes as that part alone.
  const borderParts = Array.isArray(layers.border[0][0]) ? layers.border : [layers.border];
  const routes = JSON.parse(document.getElementById("routes")?.textContent ?? "null");
  const style = getComputedStyle(box);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const text = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const passive = { interactive: false };

  const map = L.map(box, {
    renderer: L.canvas({ tolerance: 8 }),
    maxZoom: 19,
    minZoom: 0,
    zoomSnap: 0.25,
    scrollWheelZoom: false,
  });
  // The wheel scrolls the page until the map has been chosen.
  map.on("focus click", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  map.attributionControl.setPrefix("Leaflet").addAttribution(text("span", layers.credit).innerHTML);
  L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  const north = L.control({ position: "topright" });
  north.onAdd = () => Object.assign(text("div", "↑ N"), { className: "north" });
  north.addTo(map);

  const marked = new Set(page.segments.split(",").filter(Boolean).map(Number));
  const drives = page.drive ? [layers.drives[page.drive]].filter(Boolean) : Object.values(layers.drives);
  map.fitBounds(placesToShow(), { padding: [55, 45], maxZoom: 17 });

  L.polygon(layers.sea, { ...passive, stroke: false, fillColor: colour("sea"), fillOpacity: 1 }).addTo(map);
  L.polyline(borderParts, { ...passive, color: colour("border"), weight: 1.5 }).addTo(map);
  L.polyline(layers.coast?.parts ?? [], { ...passive, color: colour("border"), weight: 1 }).addTo(map);
  L.polyline(layers.inner, { ...passive, color: colour("border"), weight: 1, dashArray: "5 5" }).addTo(map);
  if (!routes) drawDrives();
  drawSegments();
  if (routes) drawTasks();
  drawStations();
  nameCountries();
  box.dataset.drawn = "";

  // The first of these that the case has.
  function placesToShow() {
    const lines = (segments) => segments.flatMap((segment) => segment.line);
    const used = drives.flatMap((one) => one.used);
    const driven = drives.flatMap((one) => [...(one.used.length ? one.used : one.aside), ...one.border]);
    const chosen = lines(layers.segments.filter((segment) => marked.has(segment.id)));
    const stations = layers.stations.map((one) => one.at);
    return [
      chosen.length ? [...chosen, nearest(used, chosen[0]), nearest(used, chosen.at(-1))] : [],
      routes?.flat() ?? [],
      page.drive ? driven : [...lines(layers.segments), ...used],
      driven,
      stations.length ? [...stations, nearest(borderParts.flat(), stations[0])] : [],
      borderParts.flat(),
    ].find((places) => places.length);
  }

  function nearest(places, place) {
    const from = L.latLng(place);
    return places.reduce((a, b) => (from.distanceTo(a) <= from.distanceTo(b) ? a : b), places[0] ?? place);
  }

  function drawDrives() {
    for (const kind of ["aside", "used"]) {
      const dot = { ...passive, radius: page.drive ? 2.5 : 1.5, stroke: false, fillColor: colour(kind), fillOpacity: 1 };
      for (const place of drives.flatMap((one) => one[kind])) L.circleMarker(place, dot).addTo(map);
    }
  }

  function drawSegments() {
    for (const segment of layers.segments.filter((one) => marked.has(one.id))) {
      L.polyline(segment.line, { ...passive, color: "#ffd84d", weight: 22 }).addTo(map);
    }
    // A drive's page shows the cover that its answer speaks of.
    const cover = page.drive ? drives.flatMap((one) => one.cover) : layers.cover;
    for (const segment of page.colour === "verdict" ? layers.segments : cover) {
      const line = L.polyline(segment.line, { color: colour(segment.kind), weight: segment.kind === "supports" ? 9 : 6 });
      line.bindPopup(() => about(segment)).addTo(map);
    }
  }

  function about(segment) {
    const popup = text("div", "");
    popup.append(text("strong", segment.place), text("div", segment.words));
    if (page.segmentUrl) {
      const href = page.segmentUrl.replace(/0\/$/, `${segment.id}/`);
      popup.append(Object.assign(text("a", "Open the segment"), { href }));
    }
    return popup;
  }

  function drawTasks() {
    routes.forEach((route, index) => {
      const label = { className: "label", permanent: index < 30, direction: "top" };
      L.polyline(route, { color: colour("task"), weight: 4 }).addTo(map).bindTooltip(text("b", index + 1), label);
    });
  }

  function drawStations() {
    const sites = new Map();
    for (const { id, at } of layers.stations) sites.set(`${at}`, { at, ids: [...(sites.get(`${at}`)?.ids ?? []), id] });
    for (const { at, ids } of sites.values()) {
      const ring = { radius: 5, color: colour("station"), fillColor: "#fff", fillOpacity: 1 };
      const label = { className: "label", permanent: sites.size <= 10, direction: "right", offset: [4, 0] };
      L.circleMarker(at, ring).addTo(map).bindTooltip(text("span", ids.join(", ")), label);
    }
  }

  // Each name stands on its side of the border or, where that is out of view, of the coast.
  function nameCountries() {
    const group = L.layerGroup().addTo(map);
    const place = () => {
      group.clearLayers();
      const atBorder = namesBeside(borderParts, layers);
      const names = atBorder.length || !layers.coast ? atBorder : namesBeside(layers.coast.parts, layers.coast);
      for (const { name, point } of names) {
        const icon = L.divIcon({ className: "country", html: text("span", name), iconSize: [0, 18] });
        L.marker(map.containerPointToLatLng(point), { ...passive, icon, keyboard: false }).addTo(group);
      }
    };
    map.on("moveend", place);
    place();
  }

  // At the first place in view that has room for both. Among enclaves, a step aside may cross another part.
  function namesBeside(parts, { left, right }) {
    const room = L.bounds([42, 30], map.getSize().subtract([42, 45]));
    const lines = parts.map((part) => L.LineUtil.simplify(part.map((vertex) => map.latLngToContainerPoint(vertex)), 1));
    const edgesOf = (line) => line.slice(1).map((end, i) => [line[i], end]);
    const edges = lines.flatMap(edgesOf);
    const pairs = lines.flatMap((line) => {
      const clipped = edgesOf(line).map(([a, b]) => L.LineUtil.clipSegment(a, b, room, false));
      const seen = clipped.filter(Boolean).flatMap(([a, b]) => [a, a.add(b).divideBy(2), b]);
      return seen.flatMap((from, i) => {
        const to = seen.slice(i, i + 200).find((point) => point.distanceTo(from) > 40);
        if (!to) return [];
        const [middle, along] = [from.add(to).divideBy(2), to.subtract(from)];
        const aside = L.point(along.y, -along.x).multiplyBy(55 / to.distanceTo(from));
        const both = [
          { name: left, point: middle.add(aside), sign: 1 },
          { name: right, point: middle.subtract(aside), sign: -1 },
        ];
        return [both.filter((one) => one.name)];
      });
    });
    const isOwn = ({ point, sign }) => sign * toTheLeft(point, edges) > 10;
    const tried = pairs.filter((_, i) => i % Math.ceil(pairs.length / 300) === 0).map((both) => both.filter(isOwn));
    const zoomButtons = L.point(30, 45);
    const taken = [zoomButtons, ...layers.stations.map((one) => map.latLngToContainerPoint(one.at))];
    const isClear = (point) => taken.every((other) => other.distanceTo(point) > 60);
    const merit = (both) => both.reduce((sum, { point }) => sum + (room.contains(point) ? 4 + isClear(point) : 1), 0);
    return tried.reduce((best, both) => (merit(both) > merit(best) ? both : best), []);
  }

  // Pixels from the nearest edge, negative on its right. Of two at a corner, the one that faces the point.
  function toTheLeft(point, edges) {
    let [least, across] = [Infinity, 0];
    for (const [a, b] of edges) {
      const distance = L.LineUtil.pointToSegmentDistance(point, a, b);
      if (distance > least + 1e-6) continue;
      const own = ((point.x - a.x) * (b.y - a.y) - (point.y - a.y) * (b.x - a.x)) / (a.distanceTo(b) || 1);
      if (distance < least - 1e-6 || Math.abs(own) > Math.abs(across)) [least, across] = [distance, own];
    }
    return Math.sign(across) * least;
  }
})();
