// A room. The chair's page says what it shows and collects proposals; a phone's follows it until its user moves something.
(() => {
  const POLL_MS = 1000;
  const PATIENCE_MS = 3000;
  const SLOWEST_PAGE_MS = 60000;
  const { address, page, requests } = pafdash;
  const [bar, inbox, showing] = ["room", "inbox", "showing"].map((id) => document.getElementById(id));
  const main = document.getElementById("main");

  async function poll(step, pause) {
    try {
      if (!document.hidden) await step();
    } finally {
      setTimeout(poll, pause, step, pause);
    }
  }

  function chair() {
    const waiting = document.getElementById("waiting");
    const warning = Object.assign(document.createElement("p"), { id: "not-shown", className: "not-shown", hidden: true });
    warning.setAttribute("role", "alert");
    if (showing) main.append(warning);
    let [shown, listed, record] = [null, null, null];
    let sending = false;
    function warn(reason = "") {
      const text = `${page.words.not_shown} ${reason}`.trim();
      if (warning.hidden || warning.textContent !== text) Object.assign(warning, { textContent: text, hidden: false });
    }
    // One at a time, and then only the latest, so that a held key leaves no queue for the room to work through.
    async function show() {
      const query = address.query();
      if (!showing || sending || query === shown) return;
      sending = true;
      const slow = setTimeout(() => warning.hidden && warn(), PATIENCE_MS);
      const reply = await requests.send(showing).catch(() => null);
      clearTimeout(slow);
      sending = false;
      shown = reply && !reply.error ? query : null;
      if (shown === null) return warn(reply?.error); // the next poll tries again
      warning.hidden = true;
      return show();
    }
    async function collect() {
      const reply = await requests.ask(`${inbox.dataset.url}?${address.query()}`);
      if (reply?.html === undefined) return;
      pafdash.keepCurrent?.(reply.digest);
      if (reply.record !== (record ?? reply.record)) requests.catchUp();
      record = reply.record;
      if (reply.html === listed) return;
      const hadFocus = inbox.contains(document.activeElement);
      inbox.innerHTML = listed = reply.html; // the server has escaped it
      if (hadFocus) inbox.parentElement.querySelector("button")?.focus();
      if (waiting) Object.assign(waiting, { textContent: reply.count, hidden: !reply.count });
    }
    document.addEventListener("address-changed", show);
    document.addEventListener("request-done", () => {
      record = null; // this page's own change, which it already shows
      collect();
    });
    for (const kind of ["focus", "pageshow"]) addEventListener(kind, () => (shown = null));
    poll(() => Promise.all([show(), collect()]), 2 * POLL_MS);
  }

  // Plotly is four fifths of a page's bytes, and a hall shares one access point. So a phone that joins to follow leaves
  // it until it is touched, or scrolled. The answer, the zone and the sliders need none of it.
  function holdFigures() {
    const load = pafdash.loadPlotly;
    const wanted = new Promise((resolve) => {
      for (const kind of ["pointerdown", "keydown", "input", "scroll", "beforeprint"]) addEventListener(kind, resolve, { once: true, capture: true });
    });
    main.style.setProperty("--held", JSON.stringify(page.words.held));
    main.classList.add("figures-held");
    wanted.then(() => main.classList.remove("figures-held"));
    pafdash.loadPlotly = () => wanted.then(load);
  }

  function phone() {
    const { url, frame, words } = JSON.parse(bar.dataset.room);
    const [status, button] = ["room-status", "follow"].map((id) => document.getElementById(id));
    let [following, adopted] = [false, null];
    let leavingUntil = 0; // each poll would start a slow page again, and it would never arrive
    function say(text, state) {
      if (status.textContent !== text) status.textContent = text;
      bar.dataset.state = state;
    }
    function follow(wanted) {
      [following, adopted, button.hidden] = [wanted, null, wanted];
      leavingUntil = 0;
      address.mark(wanted ? "follow" : null);
      wanted ? say("…", "waiting") : say(words.exploring, "exploring");
    }
    async function catchUp() {
      const staying = () => following && Date.now() >= leavingUntil;
      const reply = staying() && (await requests.ask(url));
      if (!staying() || document.querySelector("dialog[open]")) return; // a proposal is about the scenario that its sender saw
      if (!reply?.link) return say(reply?.note ?? reply?.error ?? words.lost, "lost");
      if (reply.frame !== frame) {
        leavingUntil = Date.now() + SLOWEST_PAGE_MS;
        say("…", "waiting");
        const same = new URL(reply.link, location.href).href === location.href.split("#")[0];
        return same ? location.reload() : location.replace(`${reply.link}#follow`);
      }
      const shown = `${reply.link} ${reply.record}`;
      if (shown !== adopted) {
        address.set({ options: new URL(reply.link, location.href).searchParams.get("options") });
        pafdash.adopt(reply.changes, reply.linked);
      }
      adopted = shown;
      say(words.following, "following");
    }
    // A phone that could not take on a change must not go on saying that it follows.
    function tryToCatchUp() {
      return catchUp().catch((error) => {
        if (following) say(words.lost, "lost");
        throw error;
      });
    }
    follow(location.hash === "#follow" || history.state === "follow");
    if (following) holdFigures();
    button.addEventListener("click", () => {
      follow(true);
      document.getElementById("open-propose").focus();
      tryToCatchUp();
    });
    document.addEventListener("scenario-moved", () => following && follow(false));
    addEventListener("pagehide", () => (leavingUntil = 0)); // Back may bring this page up as it was
    poll(tryToCatchUp, POLL_MS);
  }

  if (inbox) chair();
  if (bar) phone();
})();
