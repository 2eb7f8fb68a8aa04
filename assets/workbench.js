// The Workbench's form: uploads, Run, progress and Cancel. Settings live in the address, and results in the region.
(() => {
  const form = document.getElementById("bench");
  if (!form) return;
  const POLL_MS = 300;
  const ELSEWHERE_POLL_MS = 1000;
  const { address, region, typing } = pafdash;
  const { url, key, words, most_bytes: mostBytes } = JSON.parse(form.dataset.bench);
  const [run, cancel, progress, report] = ["run", "cancel", "progress", "job"].map((id) => document.getElementById(id));
  let job = null; // the query of the fit being followed, which later edits do not change

  async function ask(action, query, method = "GET", body = undefined, bench = url) {
    try {
      return await (await fetch(`${bench}/${action}?${query}`, { method, body, headers: { "X-Pafdash": "1", "X-Pafdash-Key": key } })).json();
    } catch {
      return { error: words.unreachable };
    }
  }

  const isBusy = (state) => state === "queued" || state === "running";

  function tell(line, bar, { state, progress: done = 0, words: said, error }) {
    [bar.hidden, bar.value] = [!isBusy(state), done];
    line.textContent = error ?? said;
    line.className = error || state === "failed" ? "problem" : "small";
    line.ariaLive = state === "running" ? "off" : null; // a screen reader hears the end, not every percent
  }

  function show(reply) {
    const busy = isBusy(reply.state);
    const hadFocus = [run, cancel].includes(document.activeElement);
    [run.hidden, cancel.hidden] = [busy, !busy];
    if (hadFocus) (busy ? cancel : run).focus({ preventScroll: true });
    tell(report, progress, reply);
    return busy;
  }

  // How a fit that was under way stands, a moment later.
  async function poll(query, waitMs, bench = url) {
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    const reply = await ask("status", query, "GET", undefined, bench);
    if (reply.state !== "none") return reply;
    return reply.cancelled ? { words: words.cancelled } : { error: words.lost }; // the server's queue was emptied
  }

  // A fit that was started on another page, which may be another stock's.
  async function followElsewhere(line) {
    const [link, said, bar, stop] = line.children;
    const [bench, query] = [link.pathname, link.search.slice(1)];
    let busy = isBusy(line.dataset.state);

    function update(reply) {
      tell(said, bar, reply);
      if (reply.error === words.unreachable) return; // it may still be running
      busy = isBusy(reply.state);
      if (!busy) stop.textContent = words.close;
    }

    function close() {
      ask("forget", "", "POST", line.dataset.key);
      line.hidden = true;
      line.parentElement.hidden = [...line.parentElement.children].every((each) => each.hidden);
      document.getElementById("main").focus({ preventScroll: true });
    }

    stop.addEventListener("click", async ({ detail: clicks }) => {
      if (clicks > 1) return;
      if (!busy) return close();
      const reply = await ask("cancel", query, "POST", undefined, bench);
      const wasTooLate = reply.state === "done" && !reply.more;
      update(reply.error || wasTooLate ? reply : { words: words.cancelled });
    });
    while (busy) {
      const reply = await poll(query, ELSEWHERE_POLL_MS, bench);
      if (busy) update(reply);
    }
  }

  async function follow(query, first, isOtherMethod = false) {
    const own = (job = { query });
    let reply = await first;
    while (job === own && show(reply)) reply = await poll(query, POLL_MS);
    if (job !== own || !(reply.state === "done" || isOtherMethod)) return;
    if (reply.more && !isOtherMethod) return follow(query, ask("run", query, "POST"), true);
    region.refresh("fit");
  }

  let starting = false;
  run.addEventListener("click", () => {
    if (starting) return;
    if (form.querySelector('[type=text][aria-invalid="true"]')) return show({ error: words.invalid });
    starting = true;
    follow(address.query(), ask("run", address.query(), "POST").finally(() => (starting = false)));
  });

  cancel.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault()); // still held from Run

  cancel.addEventListener("click", async () => {
    if (!job) return; // a second click
    const { query } = job;
    job = null;
    const reply = await ask("cancel", query, "POST");
    show(reply.error ? reply : { words: words.cancelled });
    if (reply.more) region.refresh("fit"); // only the other method was cancelled
  });

  form.addEventListener("change", () => run.hidden || show({ words: "" }));

  function reopen(table, token) {
    const others = (address.get("data") ?? "").split(",").filter((part) => part && !part.startsWith(`${table}:`));
    const builtInOnly = [...form.querySelectorAll("[data-example-only] [data-param]")].map((field) => [field.dataset.param, null]);
    const data = [...others, ...(token ? [`${table}:${token}`] : [])].join(",") || null;
    location.assign(address.link({ data, panel: null, year: null, ...Object.fromEntries(builtInOnly) }));
  }

  function send(action, chooser, file, answered) {
    if (file.size > mostBytes) return { error: words.too_large };
    return ask(action, `${address.query()}&${new URLSearchParams({ table: chooser.dataset.upload, file: file.name, ...answered })}`, "POST", file);
  }

  // Says why a file was not taken, with a button for each answer if that is a question.
  function explain(chooser, reply, retry) {
    const answers = (reply.answers ?? []).map(([option, choice, textContent]) =>
      Object.assign(document.createElement("button"), { textContent, onclick: () => retry({ [option]: choice }) }),
    );
    document.getElementById(`${chooser.id}-answers`).replaceChildren(...answers);
    typing.tell(chooser, ...(reply.error ? [reply.error] : []));
  }

  function showMatching(chooser, file, answered, { headings, matches }) {
    const step = document.getElementById(`${chooser.id}-matching`);
    step.hidden = !headings;
    if (!headings) return;
    const fields = [...step.querySelectorAll("[data-heading-for]")].map((menu) => {
      const name = menu.dataset.headingFor;
      const units = step.querySelector(`[data-unit-for="${name}"]`);
      const [heading = "", unit = ""] = matches[name] ?? [];
      menu.replaceChildren(menu.options[0], ...headings.map((text) => new Option(text, text)));
      menu.value = heading;
      if (units) units.value = [...units.options].some((option) => option.value === unit) ? unit : "";
      menu.onchange = () => units && (units.value = ""); // the last heading's unit is not this one's
      return { name, menu, units };
    });
    const chosen = ({ menu, units }) => (!menu.value ? "none" : units?.value ? `${menu.value} (${units.value})` : menu.value);
    step.querySelector("button").onclick = () =>
      upload(chooser, file, { ...answered, ...Object.fromEntries(fields.map((field) => [field.name, chosen(field)])) });
  }

  async function match(chooser, file, answered = {}) {
    const reply = await send("columns", chooser, file, answered);
    explain(chooser, reply, (answer) => match(chooser, file, { ...answered, ...answer }));
    showMatching(chooser, file, answered, reply);
  }

  async function upload(chooser, file, answered = {}) {
    const reply = await send("upload", chooser, file, answered);
    if (!reply.error) return reopen(chooser.dataset.upload, reply.token);
    explain(chooser, reply, (answer) => upload(chooser, file, { ...answered, ...answer }));
    const step = document.getElementById(`${chooser.id}-matching`);
    const aboutAColumn = reply.answers?.some(([option]) => step.querySelector(`[data-heading-for="${option}"]`));
    if (aboutAColumn || !step.hidden) showMatching(chooser, file, answered, await send("columns", chooser, file, answered));
  }

  for (const chooser of form.querySelectorAll("[data-upload]")) {
    chooser.addEventListener("change", () => {
      const [file] = chooser.files;
      if (!file) return;
      chooser.value = ""; // so that the same file can be chosen again once it is corrected
      document.getElementById(`${chooser.id}-matching`).hidden = true;
      (document.getElementById(`${chooser.id}-by-hand`).checked ? match : upload)(chooser, file);
    });
  }
  for (const button of form.querySelectorAll("[data-withdraw]")) button.addEventListener("click", () => reopen(button.dataset.withdraw));

  document.addEventListener("click", async ({ target }) => {
    if (target.id !== "copy-command") return;
    const command = document.getElementById("command");
    getSelection().selectAllChildren(command);
    document.getElementById("command-copied").hidden = !(await pafdash.copy(command.textContent));
  });

  pafdash.dropsWith = (parameter) => {
    if (parameter !== "estimator") return {};
    const names = [...form.querySelectorAll("[data-param]")].map((field) => field.dataset.param);
    return Object.fromEntries([...names, "data", "panel", "derive", "stage", "map_year"].map((name) => [name, null]));
  };

  // A fit that was running when the page was left is picked up again, even if it has failed since.
  ask("status", address.query()).then((reply) => {
    if (!job && (isBusy(reply.state) || reply.state === "failed")) follow(address.query(), reply);
  });
  document.querySelectorAll("#started > div").forEach(followElsewhere);
})();
