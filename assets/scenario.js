// One scenario for each stock, which every link and menu takes along. It is kept in parts, each under what it belongs
// to: typed figures under their area and year, and a rule's settings under that rule. A page holds only some parts.
(() => {
  const { address, page, stored } = pafdash;
  const here = page.offline ? null : page.scenario; // from pafdash/views/carrying.py, on a stock's pages
  const CHOOSES_DATA = /^(lang$|unit$|demo$|digest$|refit$|edit\.|meeting\.)/;
  const VALUES = ["own", "design", "settings", "figures", "plan"];
  const current = () => new URLSearchParams(address.query());
  let own = { slots: {} }; // stands in where a browser forbids storage
  let written = {};

  const recordOf = (stock) => JSON.parse(stored("sessionStorage", `scenario ${stock}`)) ?? (stock === here?.stock ? own : null);

  // How one address, of one page, divides into parts.
  function divide(about, slug, query) {
    const holds = about.pages[slug]?.holds ?? [];
    const rule = () => query.get("rule") ?? about.rule;
    const year = () => query.get("year") ?? about.year;
    const isDrawn = (name) => query.has("corners") && about.drawn.includes(name);

    function partOf(name) {
      const part = isDrawn(name) ? "own" : (about.parts[name] ?? (name.startsWith(about.plan_prefix) && "plan"));
      return holds.includes(part) ? part : "view";
    }

    function slotOf(part) {
      const unit = query.get("unit") ?? about.unit;
      const data = [unit, query.get("refit"), query.get("meeting.data")];
      const demo = query.get("demo");
      const belongsTo = { year: [...data, demo], figures: [...data, year()], design: [rule(), query.get("rule.file")], plan: [unit], view: [slug, unit, demo] };
      return [part, ...(belongsTo[part] ?? [])].join(" ");
    }

    return {
      rule,
      year,
      partOf,
      slotOf,
      holds: (part) => holds.includes(part) && (part !== "own" || rule() === "custom"),
      valuesOf: (part) => Object.fromEntries([...query].filter(([name]) => !CHOOSES_DATA.test(name) && partOf(name) === part)),
      // Such a value waits in its slot for a rule that takes it.
      isForeign: (part, name) => part !== "own" && (isDrawn(name) || Boolean(about.lacking[rule()]?.includes(name))),
    };
  }

  const isEmpty = (values) => !Object.keys(values ?? {}).length;

  function remember() {
    const record = { ...recordOf(here.stock), about: here };
    const parts = divide(here, here.page, current());
    const now = Object.fromEntries(["view", "rule", "year", ...VALUES].filter((part) => part === "view" || parts.holds(part)).map((part) => [part, parts.valuesOf(part)]));
    // The usual year moves on with a save, and takes the scenario along unless figures were typed for it.
    if (now.year) now.year = parts.year() === here.year && isEmpty(now.figures) ? {} : { year: parts.year() };
    for (const [part, values] of Object.entries(now)) {
      const wasNeverHere = here.pages[here.page]?.opens_bare && part !== "view" && isEmpty(values) && isEmpty(written[part]);
      if (wasNeverHere) continue;
      const slot = parts.slotOf(part);
      if (part === "rule" && values.rule === here.rule) delete values.rule;
      const waiting = Object.entries(record.slots[slot] ?? {}).filter(([name]) => parts.isForeign(part, name));
      record.slots[slot] = { ...Object.fromEntries(waiting), ...values };
    }
    if (now.figures) record.figures = { slot: parts.slotOf("figures"), place: [here.area, parts.year()].filter(Boolean).join(", ") };
    record.unit = current().get("unit") ?? here.unit;
    written = now;
    own = record;
    stored("sessionStorage", `scenario ${here.stock}`, JSON.stringify(record));
  }

  // Adds to `query` what is kept of these parts. What it says itself stands.
  function fill({ about, slots }, slug, query, wanted) {
    const parts = divide(about, slug, query);
    for (const part of wanted) {
      if (part !== "view" && !parts.holds(part)) continue;
      if (part === "own" && !isEmpty(parts.valuesOf(part))) continue;
      for (const [name, text] of Object.entries(slots[parts.slotOf(part)] ?? {})) {
        if (!query.has(name) && (part === "view" || !parts.isForeign(part, name))) query.set(name, text);
      }
    }
  }

  function carry(record, slug, query, resumes) {
    const { about, slots } = record;
    const { years, resumed } = about.pages[slug] ?? {};
    const namesOnlyStock = (!slug || about.pages[slug]) && [...query.keys()].every((name) => name === "lang");
    if (namesOnlyStock && record.unit && record.unit !== about.unit) query.set("unit", record.unit);
    const { year } = slots[divide(about, slug, query).slotOf("year")] ?? {};
    if (years?.includes(year) && !query.has("year")) query.set("year", year);
    fill(record, slug, query, ["year", "rule", ...VALUES.filter((part) => part !== "figures"), ...(resumes || resumed ? ["view"] : []), "figures"]);
    if (about.stock !== here?.stock || !about.pages[slug]) return;
    if (query.get("year") === about.year) query.delete("year");
  }

  // A stock's page, on the server or among the static site's files.
  function pageOf(url) {
    if (url.protocol !== location.protocol || url.host !== location.host) return null;
    const [, stock, slug = ""] = url.pathname.match(/\/stock\/([^/]+)(?:\/([^/]+))?$/) ?? [];
    if (!pafdash.site) return stock ? { stock, slug } : null;
    const [file, named] = url.pathname.split("/").pop().split(".");
    return { stock: named, slug: file === "status" ? "" : file };
  }

  // No menu lists a user's own rule, so there is no way back to it.
  function dropsOwnRule({ about, slots }, slug, query) {
    if (slots.rule?.rule !== "custom" || !about.pages[slug]?.holds.includes("rule")) return false;
    return query.get("rule") !== "custom" || Boolean(slots.own?.corners && !query.has("corners"));
  }

  // The names and values in these parts that a link from this page would take to another.
  function keptFor(slug, wanted) {
    const query = new URLSearchParams([...current()].filter(([name]) => CHOOSES_DATA.test(name)));
    carry(own, slug, query);
    const parts = divide(here, slug, query);
    return wanted.flatMap((part) => Object.entries(parts.valuesOf(part)));
  }

  // Whether a pin that opens on that page would replace values that no pinned scenario has.
  function isUnpinned(slug) {
    const typed = keptFor(slug, VALUES);
    const pins = [...document.querySelectorAll("a[data-pinned]")].map((pin) => new URL(pin.href).searchParams);
    return !pins.some((pin) => typed.every(([name, text]) => pin.get(name) === text));
  }

  // Points a link at the scenario, and returns the question to ask first, if there is one.
  // `data-resume` also returns to the page as it was left, `data-carries` names parameters of this page to take along,
  // and `data-drops` makes it this page without those that it names.
  function prepare(anchor) {
    const { resume, carries, drops, pinned } = anchor.dataset;
    if (pinned !== undefined) return here && isUnpinned(pageOf(new URL(anchor.href)).slug) && page.words.drops_scenario;
    if (drops) return void (anchor.href = address.link(Object.fromEntries(drops.split(" ").map((name) => [name, null]))));
    const url = new URL(anchor.dataset.plain ?? anchor.href);
    const query = url.searchParams;
    const to = pageOf(url);
    const record = to && recordOf(to.stock);
    if (!record) return null;
    const staysHere = to.stock === here?.stock && to.slug === here.page;
    const isWhole = query.has("year") && query.has("rule"); // as the record spells a scenario out
    const takesScenario = resume !== undefined || !(staysHere || isWhole);
    if (!takesScenario && !carries) return null;
    for (const name of carries?.split(" ") ?? []) if (address.get(name) !== null) query.set(name, address.get(name));
    if (takesScenario) carry(record, to.slug, query, resume !== undefined);
    anchor.dataset.plain ??= anchor.href;
    url.search = address.text(query);
    anchor.href = url;
    return takesScenario && dropsOwnRule(record, to.slug, query) && page.words.drops_rule;
  }

  // What a control's changes come to, with the values that belong to another area, year or rule. Null if the user declines.
  function switched(changes) {
    if (!here || !["unit", "year", "rule"].some((name) => name in changes)) return changes;
    const record = recordOf(here.stock);
    const parts = divide(here, here.page, current());
    const cleared = Object.fromEntries(VALUES.flatMap((part) => Object.keys(parts.valuesOf(part))).map((name) => [name, null]));
    const next = address.changed({ ...cleared, ...changes });
    fill(record, here.page, next, VALUES);
    if ("rule" in changes && dropsOwnRule(record, here.page, next) && !confirm(page.words.drops_rule)) return null;
    return { ...cleared, ...changes, ...Object.fromEntries(next) };
  }

  function tell(id, words) {
    const notice = Object.assign(document.createElement("div"), { id, className: "notice", textContent: words });
    notice.setAttribute("role", "status");
    document.getElementById("main").prepend(notice);
  }

  function arrive() {
    const left = recordOf(here.stock).figures;
    remember();
    const hasLeftFigures = left && left.slot !== own.figures.slot && left.place !== own.figures.place && !isEmpty(own.slots[left.slot]);
    const { resumed, unread = [] } = here.pages[here.page] ?? {};
    if (hasLeftFigures && resumed) tell("figures-kept", page.words.figures_kept.replace("{place}", () => left.place));
    if (keptFor("sandbox", unread).length) tell("changes-unread", page.words.changes_unread);
  }

  for (const kind of ["pointerdown", "contextmenu", "click"]) {
    document.addEventListener(kind, (event) => {
      const anchor = event.target.closest?.("a[href]");
      const question = anchor && prepare(anchor);
      if (question && kind === "click" && !event.defaultPrevented && !confirm(question)) event.preventDefault();
    });
  }
  if (here) {
    arrive();
    addEventListener("pageshow", remember);
    document.addEventListener("address-changed", remember);
  }
  pafdash.switched = switched;
})();
