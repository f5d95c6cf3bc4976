// What the charts of the findings page share.
export function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

export function ticks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((x) => x * power).find((x) => (high - low) / x <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => +((first + i) * step).toFixed(6));
}

// Draws into the box at its width, and again whenever that changes.
export function keepDrawn(box, plot, legend) {
  let drawnWidth = 0;
  function draw() {
    if (box.clientWidth === drawnWidth || box.clientWidth < 100) return;
    drawnWidth = box.clientWidth;
    box.replaceChildren();
    plot(drawnWidth);
    const keys = box.appendChild(Object.assign(document.createElement("div"), { className: "legend" }));
    legend((words, sample) => {
      const item = keys.appendChild(document.createElement("span"));
      sample?.(add(item, "svg", { width: 22, height: 12 }));
      item.append(words);
    });
  }
  draw();
  window.addEventListener("resize", draw);
}
