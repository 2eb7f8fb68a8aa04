// Sends the forms of pafdash.views.components.requests, and opens dialogs. A form keeps its text until the server has it.
(() => {
  const PATIENCE_MS = 4000;
  const PAUSE_MS = 400;
  const SAVED_FIELDS = "[data-saves] :is(textarea, select, [type=text])";
  const { address, page, region } = pafdash;
  const unsaved = new Map(); // form → the names of its fields that the server does not have yet
  let queue = Promise.resolve();
  let edits = 0;
  let leaving = false; // a request must then outlast the page

  // Gives null when the server cannot be reached.
  async function ask(url, body, patience = PATIENCE_MS) {
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), patience);
    const options = { method: body ? "POST" : "GET", body, headers: { "X-Pafdash": "1" }, signal: giveUp.signal, keepalive: leaving };
    return fetch(url, options).then((reply) => reply.json()).catch(() => null).finally(() => clearTimeout(timer));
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
    if (body.has("pin")) catchUp(); // the comparison marks the chosen scenario
  }

  // Takes in what another window has put in the record, so that typing here does not write older text over it.
  async function catchUp() {
    if (document.getElementById("sandbox")) return document.getElementById("main").classList.contains("no-region") || region.refresh();
    if (!document.getElementById("decision") || unsaved.size) return;
    const before = edits;
    const html = await fetch(address.link()).then((reply) => reply.text()).catch(() => "");
    const fresh = new DOMParser().parseFromString(html, "text/html");
    const theirs = fresh.querySelectorAll(SAVED_FIELDS);
    if (!theirs.length || edits !== before) return;
    document.querySelectorAll(SAVED_FIELDS).forEach((field, place) => {
      if (field.options && field.innerHTML !== theirs[place].innerHTML) field.innerHTML = theirs[place].innerHTML;
      if (squeezed(field.value) !== squeezed(theirs[place].value)) field.value = theirs[place].value;
    });
    const [own, pinned] = [document, fresh].map((each) => each.getElementById("pinned"));
    if (own.textContent !== pinned.textContent) own.replaceWith(pinned);
  }

  const squeezed = (text) => text.trim().replace(/\s+/g, " "); // the server tidies spaces, which is no change
  addEventListener("focus", () => document.querySelector("#decision, .page-present") && catchUp());
  addEventListener("pageshow", ({ persisted }) => (persisted || performance.getEntriesByType("navigation")[0]?.type === "back_forward") && catchUp());

  // What is typed in a dialog outlasts a reload, such as a phone makes to follow the presenter.
  const draftOf = (field) => `draft ${field.form.dataset.request} ${address.get("unit")} ${field.name}`;
  const drafted = (holder) => holder.querySelectorAll("dialog [data-request] :is(textarea, [type=text])");
  document.addEventListener("input", ({ target }) => [...drafted(document)].includes(target) && pafdash.stored("sessionStorage", draftOf(target), target.value));

  const saveAll = () => Promise.all([...unsaved.keys()].map(save));

  document.addEventListener("input", ({ target: { form, name } }) => {
    if (!form || !("saves" in form.dataset)) return;
    unsaved.set(form, (unsaved.get(form) ?? new Set()).add(name));
    edits++;
    report(form, "…");
    clearTimeout(form.timer);
    form.timer = setTimeout(save, PAUSE_MS, form);
  });
  document.addEventListener("focusout", ({ target }) => save(target.form));
  addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

  // An iPhone never asks before it leaves, and may end a page that is out of sight without a word.
  async function saveAndLeave() {
    leaving = true;
    await saveAll();
    leaving = false;
  }
  addEventListener("pagehide", saveAndLeave);
  document.addEventListener("visibilitychange", () => document.hidden && saveAndLeave());

  // A link waits for what was just typed, so that a download has it too.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link || !unsaved.size) return;
    event.preventDefault();
    await saveAll();
    if (!unsaved.size) return link.click();
    [...unsaved.keys()][0].querySelector(".report").scrollIntoView({ block: "center" });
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
    // Only the very same thing, sent again, may be taken for a repeat.
    const sending = JSON.stringify([address.query(), ...body]);
    if (sending !== form.sending) [form.sending, form.token] = [sending, null];
    body.set("id", (form.token ??= [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("")));
    const reply = await send(form, body);
    form.busy = false;
    report(form, reply ? (reply.error ?? reply.said) : page.words.unreachable, !reply || reply.error);
    if (!reply || reply.error) return;
    form.token = null;
    for (const field of form.querySelectorAll("[data-kept]")) pafdash.stored("localStorage", field.name, (field.defaultValue = field.value));
    for (const field of drafted(form)) pafdash.stored("sessionStorage", draftOf(field), "");
    form.reset();
    if (/\/pin(-proposal)?$/.test(form.dataset.request)) address.set({ compare: null }); // so that the new one shows
    if (!document.querySelector("#sandbox, #outlook")) {
      address.set({ "meeting.data": null }); // the record may no longer hold them
      return location.reload();
    }
    if (form.matches("dialog > form")) {
      form.closest("dialog").close();
      toast(reply.said);
    }
    catchUp();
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
  for (const field of drafted(document)) field.value = pafdash.stored("sessionStorage", draftOf(field)) || field.value;

  pafdash.requests = { ask, send, catchUp };
})();
