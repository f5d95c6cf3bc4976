// Makes the first use of each term of the glossary a button that explains it.
(() => {
  const data = document.getElementById("glossary");
  if (!data || !("popover" in document.body)) return;
  const glossary = JSON.parse(data.textContent);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // Controls, names that a user gave, and what other scripts draw or rewrite.
  const LEFT_ALONE = `a, button, summary, select, textarea, datalist, script, noscript, code, svg, h1,
    [hidden], [role=status], [role=alert], .fault, .actions, .tag, .verbatim, .row, #work, #map, .chart`;
  const termOf = new Map(glossary.terms.flatMap((term) => term.words.map((word) => [word, term])));
  const spelt = [...termOf.keys()]
    .sort((a, b) => b.length - a.length)
    .map((word) => word.replace(/[.()]/g, "\\$&") + (glossary.before_a_figure.includes(word) ? "(?= \\d)" : ""));
  const ANY_TERM = new RegExp(`(?<![\\p{L}\\d_/.-])(?:${spelt.join("|")})(?![\\p{L}\\d_-]|\\.\\p{L})`, "gu");

  const bubble = document.body.appendChild(make("div", { id: "meaning", popover: "auto", role: "status" }));
  let opener;

  function explain(button, term) {
    const isOpen = bubble.matches(":popover-open") && opener === button;
    button.popoverTargetAction = isOpen ? "hide" : "show";
    opener = button;
    const all = make("a", { href: document.getElementById("all-terms").href, textContent: "All terms" });
    bubble.replaceChildren(make("strong", { textContent: term.name }), make("p", { textContent: term.meaning }), all);
    requestAnimationFrame(place);
  }

  function place() {
    const word = opener.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const fitsUnder = word.bottom + bubble.offsetHeight + 12 < clientHeight || word.top < bubble.offsetHeight;
    bubble.style.left = `${scrollX + Math.max(8, Math.min(word.left, clientWidth - bubble.offsetWidth - 8))}px`;
    bubble.style.top = `${scrollY + (fitsUnder ? word.bottom + 6 : word.top - bubble.offsetHeight - 6)}px`;
  }

  function buttonFor(term, textContent) {
    const button = make("button", { type: "button", className: "term", textContent, popoverTargetElement: bubble });
    button.addEventListener("click", () => explain(button, term));
    return button;
  }

  // A press on a label belongs to its field, so a label's terms are asked about under it.
  function askUnder(own, term, word) {
    const label = own.closest("fieldset.field")?.querySelector("legend") ?? own;
    const next = label.nextElementSibling;
    const line = next?.matches(".asked") ? next : make("p", { className: "hint asked" });
    label.after(line);
    line.append(buttonFor(term, `About “${word}”`), " ");
  }

  // On a phone, the head of a table of cards is there for screen readers alone.
  const isUnseen = (element) => element.closest("thead")?.offsetWidth === 1;

  function mark(texts, explained) {
    for (let text of texts) {
      const label = text.parentElement.closest("label, legend");
      let passed = 0;
      for (const { 0: word, index } of [...text.data.matchAll(ANY_TERM)]) {
        const term = termOf.get(word);
        if (explained.has(term)) continue;
        explained.add(term);
        if (label) {
          askUnder(label, term, word);
          continue;
        }
        const own = text.splitText(index - passed);
        // A line may break after a button, so the full stop that follows is tied to it.
        const [stop] = own.data.slice(word.length).match(/^(?:'s)?[^\s\p{L}]{0,3}/u);
        text = own.splitText(word.length + stop.length);
        passed = index + word.length + stop.length;
        const tied = make("span", { className: "whole" });
        tied.append(buttonFor(term, word), stop);
        own.replaceWith(tied);
      }
    }
  }

  // A use in a folded part does not stand in for one that is in sight.
  const parts = new Map([[null, []]]);
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const text = walker.currentNode, element = text.parentElement;
    if (!text.data.trim() || element.closest(LEFT_ALONE) || isUnseen(element)) continue;
    const fold = element.closest("details:not([open])");
    if (!parts.has(fold)) parts.set(fold, []);
    parts.get(fold).push(text);
  }
  const inSight = new Set();
  for (const [fold, texts] of parts) mark(texts, fold ? new Set(inSight) : inSight);
})();
