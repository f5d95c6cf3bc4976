// What is typed into a form is not lost in silence. Leaving the page asks first, and a draft is
// kept in the tab, for its user alone, until the desk has taken the form. A form with a password
// is left alone.
(() => {
  const PREFIX = "draft ";
  const mine = `${PREFIX}${document.body.dataset.user} `;
  const key = mine + location.pathname;
  const isPosted = "posted" in document.body.dataset;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const forms = [...document.querySelectorAll("main form")].filter((form) => !form.querySelector("[type=password]"));
  const isSaved = (form) => form.getAttribute("method") === "post";
  const isTick = (field) => field.type === "checkbox" || field.type === "radio";
  const fieldsOf = (form) =>
    [...form.querySelectorAll("input[name], select[name], textarea[name]")].filter(
      (field) => field.type !== "hidden" && !field.readOnly && !field.disabled,
    );
  const fields = () => forms.filter(isSaved).flatMap(fieldsOf);
  const idOf = (field) => (isTick(field) ? `${field.name}=${field.value}` : field.name);
  const valueOf = (field) => (isTick(field) ? field.checked : field.value);
  const labelOf = (field) => field.labels[0]?.textContent.trim() ?? field.name;
  const hidden = (form) => [...form.querySelectorAll("[type=hidden]")];
  const seenOf = (form) => hidden(form).find((field) => field.name === "seen");
  const basisOf = (form) =>
    hidden(form).filter((x) => !["seen", "csrfmiddlewaretoken"].includes(x.name)).map((x) => x.value).join();

  function isEdited(field) {
    if (field.type === "file") return field.files.length > 0;
    if (isTick(field)) return field.checked !== field.defaultChecked;
    if (!field.options) return field.value !== field.defaultValue;
    return field.selectedIndex > -1 && field.selectedIndex !== Math.max(0, [...field.options].findIndex((x) => x.defaultSelected));
  }

  // A form that came back from the desk shows what was sent, none of which is saved.
  const cameBack = (form) => Boolean(form.querySelector("[data-came-back]"));
  // upload.js sends a form with files by itself, and says so in the form if that fails.
  const scriptWasRefused = (form) => Boolean(form.querySelector(".note.error[role=status]:not([hidden])"));
  const isUnsaved = (form) => cameBack(form) || fieldsOf(form).some(isEdited);

  // Where the browser allows no storage, the warning still stands.
  const drafts = {
    keys: () => attempt(() => Object.keys(sessionStorage).filter((x) => x.startsWith(PREFIX))) ?? [],
    read: (name) => attempt(() => JSON.parse(sessionStorage.getItem(name))),
    write: (name, draft) => attempt(() => sessionStorage.setItem(name, JSON.stringify(draft))),
    drop: (name) => attempt(() => sessionStorage.removeItem(name)),
  };
  function attempt(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  let sending = null; // the form that is on its way
  let wasSent = false;
  let isLeavingOnPurpose = false;
  let homeless = {}; // what was typed into fields that the page no longer has

  function keep() {
    const before = drafts.read(key)?.typed ?? {};
    const typed = { ...homeless };
    for (const field of fields()) {
      const id = idOf(field);
      if (field.type === "file" || !(isEdited(field) || (cameBack(field.form) && id in before))) continue;
      typed[id] = {
        value: valueOf(field),
        label: labelOf(field),
        seen: JSON.parse(seenOf(field.form)?.value ?? "{}")[field.name],
        basis: basisOf(field.form),
        isSent: field.form === sending,
      };
    }
    if (!Object.keys(typed).length) return drafts.drop(key);
    const title = document.title.replace(/ · Borderfield$/, "");
    drafts.write(key, { typed, title, address: location.pathname + location.search, hasFailed: forms.some(scriptWasRefused) });
  }

  // A form was taken if its page led straight here, and this page does not say otherwise.
  function settle(name) {
    const draft = drafts.read(name);
    const sent = Object.keys(draft?.typed ?? {}).filter((id) => draft.typed[id].isSent);
    if (!sent.length) return;
    const isTaken =
      performance.getEntriesByType("navigation")[0]?.type === "navigate" &&
      document.referrer !== "" &&
      mine + new URL(document.referrer).pathname === name &&
      !document.querySelector("[data-came-back], .undone, main > .note.error[role=status]");
    for (const id of sent) {
      if (isTaken) delete draft.typed[id];
      else draft.typed[id].isSent = false;
    }
    if (Object.keys(draft.typed).length) drafts.write(name, { ...draft, hasFailed: !isTaken });
    else drafts.drop(name);
  }

  function putBack({ typed }) {
    const restored = [];
    homeless = { ...typed };
    for (const field of fields()) {
      const one = typed[idOf(field)];
      if (!one || (field.options && ![...field.options].some((x) => x.value === one.value))) continue;
      delete homeless[idOf(field)];
      // A tick may acknowledge what the page showed, so it is not carried over to something else.
      if (field.type === "checkbox" && one.basis !== basisOf(field.form)) continue;
      field[isTick(field) ? "checked" : "value"] = one.value;
      if (!isEdited(field)) continue;
      restored.push(field);
      for (let fold = field; (fold = fold.parentElement.closest("details")); ) fold.open = true;
      // The desk is told what the field held when it was typed in, to notice another's change since.
      const seen = seenOf(field.form);
      if (seen && one.seen !== undefined) seen.value = JSON.stringify({ ...JSON.parse(seen.value), [field.name]: one.seen });
    }
    homeless = Object.fromEntries(Object.entries(homeless).filter(([, x]) => x.value && x.value !== true));
    const lines = Object.values(homeless).map((x) => `${x.label}: ${x.value}`);
    if (lines.length) lines.unshift("This was not saved, and the page has no field for it now:");
    if (restored.length) {
      const files = restored.some((x) => x.form.querySelector("[type=file]")) ? " Choose any files again." : "";
      lines.unshift(`What you typed here earlier has been put back. It is not saved yet.${files}`);
    }
    keep();
    if (!lines.length) return;
    say(lines, () => {
      drafts.drop(key);
      isLeavingOnPurpose = true;
      location.replace(location.pathname + location.search);
    });
    // Other scripts may depend on these fields.
    addEventListener("load", () => restored.forEach((x) => x.dispatchEvent(new Event("change", { bubbles: true }))));
  }

  function say(lines, discard, ...links) {
    const note = make("div", { className: "note warning draft", role: "status" });
    const actions = make("p", { className: "choices" });
    actions.append(...links, make("button", { type: "button", className: "plain", textContent: "Discard it", onclick: discard }));
    note.append(...lines.map((textContent) => make("p", { textContent })), actions);
    const tabs = document.querySelector("main > .tabs");
    if (tabs) tabs.after(note);
    else document.querySelector("main").prepend(note);
    return note;
  }

  function leadBackTo(name, draft) {
    const link = make("a", { href: draft.address, textContent: "Go back to it" });
    const discard = () => (drafts.drop(name), note.remove());
    const note = say([`What you typed on “${draft.title}” was not saved, and is kept in this tab.`], discard, link);
  }

  for (const name of drafts.keys().filter((x) => x.startsWith(mine))) {
    settle(name);
    const draft = drafts.read(name);
    if (!draft) continue;
    if (name === key && forms.some(cameBack)) keep();
    else if (name === key && !isPosted && !document.querySelector("p.undone[data-error]")) putBack(draft);
    else if (draft.hasFailed) leadBackTo(name, draft);
  }

  for (const type of ["input", "change"]) {
    document.addEventListener(type, ({ target }) => {
      if (!fields().includes(target)) return;
      sending = null;
      keep();
    });
  }
  document.addEventListener("submit", ({ target }) => {
    sending = target;
    wasSent = true;
    if (fields().length) keep();
  }, true);
  document.addEventListener("click", ({ target }) => target.closest("a[href]") && (sending = null));

  addEventListener("beforeunload", (event) => {
    if (isLeavingOnPurpose) return;
    if (sending && scriptWasRefused(sending)) sending = null;
    const left = forms.filter((form) => isSaved(form) && form !== sending && isUnsaved(form));
    if (left.length) event.preventDefault();
    if (fields().some(isEdited)) keep();
    // If the page is still here afterwards, as after a download, nothing was saved.
    if (sending?.id !== "sign-out") sending = null;
  });
  addEventListener("pagehide", () => sending?.id === "sign-out" && drafts.keys().forEach(drafts.drop));

  // For progress.js, which must not replace a page that is being filled in.
  window.isBeingFilledIn = () => wasSent || forms.some(isUnsaved);
})();
