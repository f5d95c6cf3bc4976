// Follows a case's background work, and shows the new page when a piece of it is done.
(() => {
  const box = document.getElementById("work");
  if (!box) return;
  const bar = box.querySelector("progress");
  let isTyping = false;
  document.addEventListener("input", () => (isTyping = true));
  document.addEventListener("submit", () => (isTyping = true));

  async function look() {
    let work;
    try {
      work = await (await fetch(box.dataset.url)).json();
    } catch {
      document.getElementById("stage").textContent = "Waiting for the desk to answer";
      return setTimeout(look, 4000);
    }
    if (work.mark !== box.dataset.mark && !isTyping) return showAgain();
    if (!work.busy) {
      const link = Object.assign(document.createElement("a"), { href: "", textContent: "Show it" });
      return box.replaceChildren("There is a newer result. ", link);
    }
    document.getElementById("stage").textContent = work.stage;
    if (work.total > 1) bar.value = work.done / work.total;
    else bar.removeAttribute("value");
    setTimeout(look, 800);
  }

  // Never reload(), which would send a refused form again. What the last page said is carried over.
  function showAgain() {
    const notes = [...document.querySelectorAll("main > .note[role=status]")];
    const said = notes.map((note) => [note.className, note.textContent]);
    sessionStorage.setItem("said", JSON.stringify(said));
    location.replace(location.pathname + location.search);
  }

  if (!document.querySelector("[role=alert] [data-error], .fault")) setTimeout(look, 400);
})();

for (const [className, textContent] of JSON.parse(sessionStorage.getItem("said") ?? "[]").reverse()) {
  const note = Object.assign(document.createElement("p"), { className, textContent, role: "status" });
  (document.getElementById("work") ?? document.querySelector(".tabs"))?.after(note);
}
sessionStorage.removeItem("said");
