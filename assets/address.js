// The page's state is its query string. This keeps the address bar, and the links that repeat it, in step.
(() => {
  const page = JSON.parse(document.currentScript.dataset.page);
  let query = pafdash.site?.query ?? new URLSearchParams(page.query);
  let search = location.search;
  let mark = null;

  const text = (parameters) => String(parameters).replaceAll("%2C", ",").replaceAll("%3A", ":").replaceAll("%7E", "~");

  function changed(changes) {
    const next = new URLSearchParams(query);
    for (const [name, value] of Object.entries(changes)) value === null ? next.delete(name) : next.set(name, value);
    return next;
  }

  function link(changes = {}) {
    const next = changed(changes);
    const url = new URL(pafdash.site?.fileFor(next) ?? location.pathname, location.href);
    url.search = text(next);
    return url.href;
  }

  // A browser may forbid storage, which costs only the convenience.
  function stored(kind, key, value) {
    try {
      return value === undefined ? window[kind].getItem(`pafdash:${key}`) : window[kind].setItem(`pafdash:${key}`, value);
    } catch {
      return null;
    }
  }

  // Safari throws at a page's 101st write to the history in 30 seconds, which a held key soon reaches. So after a
  // burst they are spaced out, and those that wait become one.
  const [SPAN_MS, BURST, SPACING_MS] = [30000, 50, 750];
  let written = []; // when
  let due = null; // the timer of a write that waits
  let adding = false;

  function write() {
    if (due) return;
    const now = performance.now();
    written = written.filter((time) => now - time < SPAN_MS);
    const wait = written.length < BURST ? 0 : written.at(-1) + SPACING_MS - now;
    if (wait > 0) return void (due = setTimeout(() => ((due = null), write()), wait));
    if (!adding && link() === location.href && mark === history.state) return;
    written.push(now);
    history[adding ? "pushState" : "replaceState"](mark, "", link());
    [search, adding] = [location.search, false];
  }

  function linkLanguage() {
    const language = document.getElementById("language");
    if (language) language.href = link({ lang: language.hreflang }) + (mark ? `#${mark}` : "");
  }

  // A mark stays with this place in the history, for a reload or Back, and goes to the other language as its fragment.
  function setMark(wanted) {
    if (wanted === mark) return;
    mark = wanted;
    write();
    linkLanguage();
  }

  // `keepLast` adds to the history, so that Back undoes this change.
  function set(changes, keepLast = false) {
    query = changed(changes);
    if (page.offline) return;
    adding ||= keepLast;
    write();
    linkLanguage();
    document.dispatchEvent(new Event("address-changed"));
  }

  addEventListener("popstate", () => {
    if (location.search === search) return;
    clearTimeout(due);
    location.reload();
  });

  pafdash.page = page;
  pafdash.stored = stored;
  pafdash.address = { set, link, changed, text, mark: setMark, get: (name) => query.get(name), query: () => text(query) };
})();
