// Sends the forms of pafdash.web.components.requests, and opens dialogs. A form keeps its text until the server has it.
(() => {
  const PATIENCE_MS = 4000;
  const PAUSE_MS = 400;
  const { address, page, region } = pafdash;
  const unsaved = new Map(); // form → the names of its fields that the server does not have yet
  let queue = Promise.resolve();

  // Gives null when the server cannot be reached.
  async function ask(url, body, patience = PATIENCE_MS) {
    const options = { method: body ? "POST" : "GET", body, headers: { "X-Pafdash": "1" }, signal: AbortSignal.timeout(patience) };
    return fetch(url, options).then((reply) => reply.json()).catch(() => null);
  }

  // One at a time, so that an earlier text never lands on a later one.
  function send(form, body = new FormData(form)) {
    return (queue = queue.then(() => ask(`${form.dataset.request}?${address.query()}`, body, 5 * PATIENCE_MS)));
  }

  function report(form, words, failed) {
    Object.assign(form.querySelector(".report"), { textContent: words, className: `report ${failed ? "problem" : "small"}` });
  }

  async function save(form) {
    const names = unsaved.get(form);
    if (!names) return;
    const body = new FormData(form);
    const sent = Object.fromEntries(body);
    for (const { name, type } of form.elements) if (type !== "hidden" && !names.has(name)) body.delete(name);
    const reply = await send(form, body);
    if (!reply) setTimeout(save, 5 * PAUSE_MS, form);
    if (!reply || reply.error) return report(form, reply?.error ?? page.words.unsaved, true);
    for (const name of names) if (form.elements[name].value === sent[name]) names.delete(name);
    if (names.size) return;
    unsaved.delete(form);
    report(form, reply.said);
    // The comparison marks the chosen scenario.
    if (body.has("pin")) fetch(location.href).then((again) => again.text()).then(replacePinned, () => {});
  }

  function replacePinned(html) {
    const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("pinned");
    if (fresh) document.getElementById("pinned").replaceWith(fresh);
  }

  const saveAll = () => Promise.all([...unsaved.keys()].map(save));

  document.addEventListener("input", ({ target: { form, name } }) => {
    if (!form || !("saves" in form.dataset)) return;
    unsaved.set(form, (unsaved.get(form) ?? new Set()).add(name));
    report(form, "…");
    clearTimeout(form.timer);
    form.timer = setTimeout(save, PAUSE_MS, form);
  });
  document.addEventListener("focusout", ({ target }) => save(target.form));
  addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

  // A link waits for what was just typed, so that a download has it too.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link || !unsaved.size) return;
    event.preventDefault();
    await saveAll();
    if (!unsaved.size) link.click();
  });

  document.addEventListener("submit", async (event) => {
    const { target: form, submitter } = event;
    if (!form.dataset.request) return;
    event.preventDefault();
    if ("saves" in form.dataset) return save(form);
    if (form.busy || (submitter?.dataset.asks && !confirm(submitter.dataset.asks))) return;
    form.busy = true;
    await saveAll();
    const body = new FormData(form);
    body.set("id", (form.token ??= [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("")));
    const reply = await send(form, body);
    form.busy = false;
    report(form, reply ? (reply.error ?? reply.said) : page.words.unreachable, !reply || reply.error);
    if (!reply || reply.error) return;
    form.token = null;
    for (const field of form.querySelectorAll("[data-kept]")) pafdash.stored("localStorage", field.name, (field.defaultValue = field.value));
    form.reset();
    if (!document.getElementById("sandbox")) return location.reload();
    if (!form.closest("#inbox")) {
      form.closest("dialog").close();
      toast(reply.said);
    }
    if (!document.getElementById("main").classList.contains("no-region")) region.refresh();
    document.dispatchEvent(new Event("request-done"));
  });

  function toast(textContent) {
    document.getElementById("announcement").textContent = textContent;
    const note = document.getElementById("main").appendChild(Object.assign(document.createElement("p"), { className: "toast", textContent }));
    setTimeout(() => note.remove(), PATIENCE_MS);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.dataset && "closes" in target.dataset) target.closest("dialog").close();
    const dialog = document.getElementById(target.closest?.("[data-opens]")?.dataset.opens);
    if (!dialog) return;
    for (const line of dialog.querySelectorAll(".report")) line.textContent = "";
    dialog.showModal();
  });
  for (const field of document.querySelectorAll("[data-kept]")) field.value = pafdash.stored("localStorage", field.name) ?? "";

  pafdash.requests = { ask, send };
})();
