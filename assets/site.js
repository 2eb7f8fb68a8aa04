// A page of the static site. No server has read its address, so the scripts do, and this lists what they could not.
(() => {
  const holder = document.getElementById("site");
  if (!holder) return;
  const { own, defaults, files, year, digests } = JSON.parse(holder.dataset.site);
  const given = new URLSearchParams(location.search);
  const unread = new Set(given.keys());
  const refused = [];
  const chosen = Object.entries(own).filter(([name, value]) => value !== defaults[name]);
  const query = new URLSearchParams({ ...Object.fromEntries(chosen), ...Object.fromEntries(given) });
  const keyOf = (parameters) => Object.keys(own).map((name) => parameters.get(name) ?? defaults[name]).join(" ");
  const ownKey = Object.values(own).join(" ");

  // Each language, area and rule has its own file. That says the language, so the query need not.
  function fileFor(parameters) {
    const key = keyOf(parameters);
    parameters.delete("lang");
    return key === ownKey ? undefined : files[key];
  }

  // `parse` gives undefined for text that it refuses.
  function take(name, parse) {
    if (!given.has(name)) return undefined;
    const value = given.getAll(name).length === 1 ? parse(given.get(name)) : undefined;
    if (value !== undefined) unread.delete(name);
    return value;
  }

  // Of the parts that were drawn for each value of a parameter, shows the one that the address names.
  function choose(name, value) {
    const template = [...document.querySelectorAll(`template[data-for="${name}"]`)].find((each) => each.dataset.value === value);
    if (!template) return undefined;
    document.querySelector(`[data-chosen-by="${name}"]`).replaceWith(template.content.cloneNode(true));
    for (const button of document.querySelectorAll(`button[data-param="${name}"]`)) button.setAttribute("aria-pressed", button.value === value);
    return value;
  }

  function refresh(reveal) {
    for (const part of document.querySelectorAll("[data-chosen-by]")) choose(part.dataset.chosenBy, pafdash.address.get(part.dataset.chosenBy));
    document.getElementById(reveal)?.scrollIntoView({ block: "nearest" });
  }

  function finish() {
    const ignored = [...unread, ...refused];
    const notice = document.getElementById("site-ignored");
    notice.querySelector("code").textContent = ignored.map((name) => `${name}=${given.get(name)}`).join(", ");
    notice.hidden = !ignored.length;
    if (given.toString()) pafdash.address.set(Object.fromEntries([...ignored, "digest", "lang"].map((name) => [name, null])));
    document.documentElement.classList.remove("unread");
    document.getElementById("main").dataset.ready = "";
  }

  const elsewhere = fileFor(new URLSearchParams(query));
  if (elsewhere) location.replace(elsewhere + location.search + location.hash);
  else addEventListener("DOMContentLoaded", finish);

  for (const name of Object.keys(own)) {
    if (take(name, (text) => (text === own[name] ? text : undefined)) !== undefined || elsewhere) continue;
    if (own[name] === defaults[name]) query.delete(name);
    else query.set(name, own[name]);
  }
  take("year", (text) => (text === String(year) ? text : undefined));
  take("digest", (text) => (document.getElementById("site-stale").hidden = digests.includes(text)));
  take("panel", (text) => [...document.querySelectorAll("[data-panel]")].find((tab) => tab.dataset.panel === text))?.setAttribute("aria-expanded", true);
  for (const part of document.querySelectorAll("[data-chosen-by]")) take(part.dataset.chosenBy, (text) => choose(part.dataset.chosenBy, text));

  // As our own links write a number. Anything else could be read two ways, and only the server asks.
  function number(text, { minimum, maximum, optional }) {
    if (text === "none") return optional ? NaN : undefined;
    const value = /^-?\d+(\.\d*[1-9])?(e[-+]?\d+)?$/.test(text) ? Number(text) : NaN;
    return value >= minimum && value <= maximum ? value : undefined;
  }

  pafdash.site = { query, fileFor, take, number, refresh, refuse: (names) => refused.push(...names.filter((name) => given.has(name) && !unread.has(name))) };
})();
