// A room. The chair's page says what it shows and collects proposals; a phone's follows it until its user moves something.
(() => {
  const POLL_MS = 1000;
  const { address, requests } = pafdash;
  const [bar, inbox, showing] = ["room", "inbox", "showing"].map((id) => document.getElementById(id));

  async function poll(step, pause) {
    if (!document.hidden) await step();
    setTimeout(poll, pause, step, pause);
  }

  function chair() {
    const waiting = document.getElementById("waiting");
    let [shown, listed, record] = [null, null, null];
    async function show() {
      const query = address.query();
      if (!showing || query === shown) return;
      shown = query;
      if (!(await requests.send(showing))) shown = null;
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

  function phone() {
    const { url, frame, words } = JSON.parse(bar.dataset.room);
    const [status, button] = ["room-status", "follow"].map((id) => document.getElementById(id));
    const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
    let [following, adopted] = [false, null];
    function say(text, state) {
      if (status.textContent !== text) status.textContent = text;
      bar.dataset.state = state;
    }
    function follow(wanted) {
      [following, adopted, button.hidden] = [wanted, null, wanted];
      pafdash.stored("sessionStorage", "following", wanted ? "yes" : "");
      wanted ? say("…", "waiting") : say(words.exploring, "exploring");
    }
    async function catchUp() {
      const reply = following && (await requests.ask(url));
      if (!following || document.querySelector("dialog[open]")) return; // a proposal is about the scenario that its sender saw
      if (!reply?.link) return say(reply?.note ?? reply?.error ?? words.lost, "lost");
      if (reply.frame !== frame) {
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
    follow(location.hash === "#follow" || (reloaded && pafdash.stored("sessionStorage", "following") === "yes"));
    button.addEventListener("click", () => {
      follow(true);
      document.getElementById("open-propose").focus();
      catchUp();
    });
    document.addEventListener("scenario-moved", () => following && follow(false));
    poll(catchUp, POLL_MS);
  }

  if (inbox) chair();
  if (bar) phone();
})();
