// Follows a case's background work, and shows the new page when a piece of it is done.
(() => {
  const box = document.getElementById("work");
  if (!box) return;
  const bar = box.querySelector("progress");
  const offer = (words, textContent) =>
    box.replaceChildren(words, Object.assign(document.createElement("a"), { href: "", textContent }));

  async function look() {
    let work;
    try {
      const answer = await fetch(box.dataset.url);
      if (answer.redirected) return offer("You are signed out. ", "Sign in again");
      work = await answer.json();
    } catch {
      document.getElementById("stage").textContent = "Waiting for the desk to answer";
      return setTimeout(look, 4000);
    }
    if (work.mark !== box.dataset.mark && !window.isBeingFilledIn?.()) return showAgain();
    if (!work.busy) return offer("There is a newer result. ", "Show it");
    document.getElementById("stage").textContent = work.stage;
    if (work.total > 1) bar.value = work.done / work.total;
    else bar.removeAttribute("value");
    setTimeout(look, 800);
  }

  // Never reload(), which would send a refused form again. What the last page said is carried over.
  function showAgain() {
    const notes = [...document.querySelectorAll("main > p.note[role=status]")];
    const said = notes.map((note) => [note.className, note.textContent]);
    sessionStorage.setItem("said", JSON.stringify(said));
    sessionStorage.setItem("scrolled", scrollY);
    location.replace(location.pathname + location.search);
  }

  if (!document.querySelector("[role=alert] [data-error], .fault")) setTimeout(look, 400);
})();

for (const [className, textContent] of JSON.parse(sessionStorage.getItem("said") ?? "[]").reverse()) {
  const note = Object.assign(document.createElement("p"), { className, textContent, role: "status" });
  (document.getElementById("work") ?? document.querySelector(".tabs"))?.after(note);
}
sessionStorage.removeItem("said");
if (+sessionStorage.getItem("scrolled")) scrollTo(0, +sessionStorage.getItem("scrolled"));
sessionStorage.removeItem("scrolled");
