// Sends a form's files with a progress bar. If it is refused, the chosen files stay chosen.
for (const form of document.querySelectorAll("form[data-max-mb]")) {
  const button = form.querySelector(".actions button");
  const note = Object.assign(document.createElement("div"), { hidden: true, role: "status" });
  const bar = Object.assign(document.createElement("progress"), { ariaLabel: "Upload" });
  button.parentElement.before(note);
  const input = form.querySelector("input[name=files]");
  // A drive's files go in pieces. That script is fetched now, while there is a connection.
  const resuming = input?.dataset.transfers && import("./upload_resume.js").catch(() => null);

  const paragraph = (textContent) => Object.assign(document.createElement("p"), { textContent });
  const size = (bytes) => (bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`);

  const say = (kind, ...parts) => {
    note.className = `note ${kind}`;
    note.hidden = false;
    note.replaceChildren(...parts);
  };

  const refuse = (...texts) => {
    say("error", ...texts.map(paragraph));
    button.disabled = false;
    button.focus();
  };

  const answered = (request) => {
    if (request.getResponseHeader("Content-Type") === "application/json") {
      return location.assign(JSON.parse(request.responseText).next);
    }
    if (request.responseURL.includes("/sign-in/")) {
      return refuse("You are signed out. Sign in, and send it again.");
    }
    const page = new DOMParser().parseFromString(request.responseText, "text/html");
    const faults = [...page.querySelectorAll("[data-error]")].map((fault) =>
      [fault.dataset.error, fault.textContent].filter(Boolean).join(": "),
    );
    page.querySelectorAll("form details").forEach((group, index) => {
      if (group.open) form.querySelectorAll("details")[index].open = true;
    });
    const seen = page.querySelector("input[name=seen]");
    if (seen && form.elements.seen) form.elements.seen.value = seen.value;
    if (faults.length) refuse(...faults);
    else if (request.status === 507) refuse(request.responseText.split("\r\n\r\n")[1]);
    else refuse(`It was refused (status ${request.status}): it may be too large, or you may be signed out.`);
  };

  const sendWhole = (data, line) => {
    const request = new XMLHttpRequest();
    request.open("POST", form.action);
    request.setRequestHeader("X-Upload", "1");
    request.upload.onprogress = ({ loaded, total }) => show(line, "sending", loaded, total);
    request.onload = () => answered(request);
    request.onerror = () =>
      refuse("The connection was lost, or you are signed out. Send it again: a log never counts twice.");
    request.send(data);
  };

  const sendResuming = async (data, line, { sendInPieces }) => {
    const { transfers, drive } = input.dataset;
    const destination = drive
      ? { drive }
      : { case: input.dataset.case, equipment: form.elements.equipment.selectedOptions[0].textContent, name: data.get("name") };
    try {
      const upload = await sendInPieces(transfers, data.get("csrfmiddlewaretoken"), destination, [...input.files], (...how) =>
        show(line, ...how),
      );
      location.assign(upload.drive?.url ?? location.href);
    } catch (error) {
      refuse(error.message);
    }
  };

  const show = (line, stage, bytes, total) => {
    const share = `${size(bytes)} of ${size(total)}`;
    bar.value = bytes / total;
    line.textContent = {
      checking: "Checking the files…",
      sending: bytes < total ? `Sent ${share}` : "Storing…",
      waiting: `The connection is lost, with ${share} safe on the desk. It goes on by itself while this page is open.`,
    }[stage];
  };

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const data = new FormData(form);
    const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    if (bytes > form.dataset.maxMb * 1e6) {
      return refuse(
        `These files hold ${size(bytes)}, and one upload may hold ${form.dataset.maxMb} MB.`,
        "Send them in several uploads, or compress each log as .gz or .zip.",
      );
    }
    const line = paragraph("Sending…");
    button.disabled = true;
    bar.removeAttribute("value");
    say("working", line, bar);
    const script = await resuming;
    if (script) sendResuming(data, line, script);
    else sendWhole(data, line);
  });

  // Files dropped anywhere on the page join those already chosen.
  if (input) {
    const chosen = Object.assign(paragraph(""), { className: "hint" });
    const list = () => {
      const names = [...input.files].map((file) => file.name);
      chosen.textContent = names.length ? names.join(", ") : "Or drop them on this page.";
    };
    input.after(chosen);
    input.addEventListener("change", list);
    list();
    document.addEventListener("dragover", (event) => {
      event.preventDefault();
      input.classList.add("over");
    });
    document.addEventListener("dragleave", () => input.classList.remove("over"));
    document.addEventListener("drop", (event) => {
      event.preventDefault();
      input.classList.remove("over");
      const all = new DataTransfer();
      for (const file of [...input.files, ...event.dataTransfer.files]) all.items.add(file);
      input.files = all.files;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      list();
    });
  }
  window.addEventListener("pageshow", ({ persisted }) => {
    if (persisted) [button.disabled, note.hidden] = [false, true];
  });
}
