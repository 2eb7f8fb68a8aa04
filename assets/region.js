// The part of a page that a Dash callback fills. Until it matches the address, it is marked as out of date.
(() => {
  const PATIENCE_MS = 10000;
  const { page, address } = pafdash;
  const main = document.getElementById("main");
  const loading = document.getElementById("region-loading");
  const failed = document.getElementById("region-failed");
  let started = false;
  let asked = null; // the request whose reply is awaited
  let last = {};
  let timer;
  let kept = null;
  let place = {}; // the control in use, and anything half typed in it

  function markStale(stale) {
    main.classList.toggle("stale", stale);
    document.getElementById("region")?.setAttribute("aria-busy", stale);
  }

  function request() {
    loading.hidden = Boolean(document.getElementById("region")?.firstChild);
    clearTimeout(timer);
    timer = setTimeout(() => ([loading.hidden, failed.hidden] = [true, false]), PATIENCE_MS);
    // Only repeats are numbered, so that all who follow a presenter ask the very same thing, and share one reply.
    const query = address.query();
    return (asked = last = { path: page.path, query, number: query === last.query ? last.number + 1 : 1 });
  }

  const isAwaited = (reply) => asked !== null && reply?.query === asked.query && reply.number === asked.number;

  function refresh(reveal) {
    if (pafdash.site) return pafdash.site.refresh(reveal);
    markStale(true);
    const open = [...document.querySelectorAll("#region details[open][id]")].map((details) => details.id);
    kept = { open, reveal };
    if (started) dash_clientside.set_props("address", { data: request() });
    else loading.hidden = false;
  }

  // Dash replaces the region's elements, which would lose a keyboard user's place.
  function restore({ open, reveal }) {
    for (const id of open) document.getElementById(id)?.setAttribute("open", "");
    const control = document.activeElement === document.body && document.getElementById(place.id);
    if (control) control.focus({ preventScroll: true });
    if (control && place.typed !== undefined) {
      control.value = place.typed;
      control.dataset.pending = ""; // a browser reports no change for text that a script put back
    }
    document.getElementById(reveal)?.scrollIntoView({ block: "nearest" });
  }

  function answered(reply) {
    if (!isAwaited(reply)) return;
    clearTimeout(timer);
    requestAnimationFrame(() => {
      if (!isAwaited(reply)) return; // something changed again within the frame
      loading.hidden = failed.hidden = true;
      document.querySelector("[data-until-filled]")?.remove();
      markStale(reply.query !== address.query() || main.classList.contains("moving"));
      if (kept) restore(kept);
      main.dataset.ready = "";
      document.dispatchEvent(new Event("region-filled"));
    });
  }

  function start() {
    started = true;
    if (page.region && !main.classList.contains("no-region")) return request();
    main.dataset.ready = "";
    return dash_clientside.no_update;
  }

  // For a page that has nothing to ask the server just now.
  function empty(isEmpty) {
    main.classList.toggle("no-region", isEmpty);
    if (!isEmpty) return;
    clearTimeout(timer);
    asked = null;
    loading.hidden = failed.hidden = true;
  }

  document.addEventListener("focusin", ({ target }) => target.id !== place.id && (place = { id: target.id }));
  document.addEventListener("input", ({ target }) => target.type === "text" && (place.typed = target.value));
  document.addEventListener("change", ({ target }) => target.isConnected && delete place.typed);

  loading.hidden = !page.region;
  failed.querySelector("[data-retry]").addEventListener("click", () => (started ? refresh() : location.reload()));
  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { pafdash: { start, answered } });

  // The browser's half of pafdash.views.markup.Native, whose HTML the server has escaped.
  pafdash.Native = ({ html }) => React.createElement("paf-native", { dangerouslySetInnerHTML: { __html: html } });
  pafdash.region = { refresh, empty, markStale };
})();
