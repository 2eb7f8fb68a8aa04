// Binds a rule's graph to the page's controls. A drag makes no request; the address follows on release.
(() => {
  const holder = document.getElementById("sandbox");
  if (!holder) return;
  const { address, graph, region, page } = pafdash;
  const settings = JSON.parse(holder.dataset.sandbox);
  const { nodes, links, curve } = settings;
  const main = document.getElementById("main");
  const inputs = [...settings.inputs, ...settings.private];
  const values = Object.fromEntries(Object.entries(settings.values).map(([name, value]) => [name, value ?? NaN]));
  const follows = Object.fromEntries(links.map(({ follower, active }) => [follower, main.querySelector(`[data-follower="${follower}"]`) ?? Object.assign(new EventTarget(), { checked: active })]));
  const forLinks = graph.needed(nodes, links.map((link) => link.node));
  const forRates = graph.needed(nodes, curve?.rates ?? []);
  const forRefusals = graph.needed(nodes, settings.refusals.map(({ node }) => node));
  const handSet = new Set();
  const showResults = pafdash.bind(main, settings.formats, page.symbols);
  const hideCopied = document.getElementById("copy-link") ? pafdash.bindCopy(settings.link_digest) : () => {};
  const shown = {};
  let unreleased = false;
  let adopting = false;

  function followersOf(leading) {
    const results = graph.evaluate(nodes, leading, forLinks);
    return Object.fromEntries(links.filter((link) => follows[link.follower].checked).map((link) => [link.follower, results[link.node]]));
  }

  function hold(name) {
    if (follows[name]) follows[name].checked = false;
    for (const link of links) if (link.needs === name) hold(link.follower);
  }

  function setByHand(name) {
    hold(name);
    handSet.add(name);
  }

  function refusalOf(changes) {
    const tried = graph.evaluate(nodes, Object.assign(Object.create(values), changes), forRefusals);
    return settings.refusals.find(({ node }) => tried[node] > 0);
  }

  function follow(name) {
    follows[name].checked = true;
    for (const link of links) if (link.follower === name && link.needs) follows[link.needs].checked = true;
    for (const link of links) if (link.needs === name) follows[link.follower].checked = true;
  }

  function update(touched) {
    Object.assign(values, followersOf(values));
    sandbox.results = graph.evaluate(nodes, values);
    pafdash.results = sandbox.results; // for the figures
    showResults(sandbox.results);
    for (const input of inputs) {
      const value = sandbox.valueOf(input);
      if (input === touched || !Object.is(shown[input.name], value)) input.show((shown[input.name] = value), values[input.name]);
    }
    plot?.mark();
  }

  function changed(touched) {
    update(touched);
    if (!adopting) document.dispatchEvent(new Event("scenario-moved"));
    if (unreleased) return;
    unreleased = true;
    hideCopied();
    main.classList.add("moving");
    region.markStale(true);
  }

  function query() {
    const changes = {};
    for (const input of settings.inputs) {
      const value = values[input.name];
      const text = Object.is(value, input.observed) ? null : (input.choices[value] ?? (Number.isNaN(value) ? "none" : String(value)));
      if (!input.listed) changes[input.name] = text;
      else {
        const item = input.name.slice(input.listed.length + 1);
        const others = ((input.listed in changes ? changes[input.listed] : address.get(input.listed)) ?? "").split(",");
        changes[input.listed] = [...others.filter((other) => other && other.trim().toLowerCase() !== item), ...(text ? [item] : [])].join(",") || null;
      }
    }
    // A follower away from its link is plainly held. One that happens to be on it has to say so.
    const held = links.filter((link) => !follows[link.follower].checked && Object.is(values[link.follower], sandbox.results[link.node]));
    return { ...changes, hold: held.map((link) => link.follower).join(",") || null };
  }

  // On a static site no server has read the address, so this does what `query` does, backwards.
  function readQuery({ take, number, refuse }) {
    const opening = { ...values };
    const lists = new Set(settings.inputs.map((input) => input.listed).filter(Boolean));
    for (const list of lists) {
      const names = (text) => text.split(",").map((item) => `${list}.${item}`);
      for (const name of take(list, (text) => (names(text).every((each) => each in values) ? names(text) : undefined)) ?? []) values[name] = 1;
    }
    for (const input of settings.inputs) {
      const choice = (text) => (input.choices.includes(text) ? input.choices.indexOf(text) : undefined);
      values[input.name] = take(input.name, (text) => (input.choices.length ? choice(text) : number(text, input))) ?? values[input.name];
    }
    if (refusalOf({})) {
      refuse([...lists, ...settings.inputs.map((input) => input.name)]);
      Object.assign(values, opening);
    }
    const held = take("hold", (text) => text.split(",")) ?? [];
    const results = graph.evaluate(nodes, values, forLinks);
    for (const { follower, node, needs } of links) {
      follows[follower].checked = Object.is(values[follower], results[node]) && !held.includes(follower) && (!needs || follows[needs].checked);
    }
  }

  function release(keepLast = false) {
    if (!unreleased) return;
    unreleased = false;
    main.classList.remove("moving");
    address.set(query(), keepLast);
    // Each sentence is a box of its own, whose closing space a browser drops.
    const sentences = [...main.querySelectorAll("#sentence > :not([hidden])")].map((sentence) => sentence.innerText);
    const [head, zone] = [".answer-head", "#zone"].map((part) => main.querySelector(part).innerText.trim());
    const spoken = [head, zone.replace(/\n+/g, ". "), sentences.join(" ").trim()];
    document.getElementById("announcement").textContent = spoken.join(". ").replace(/\s+/g, " ");
    if (!main.classList.contains("no-region")) region.refresh();
    requestAnimationFrame(() => setTimeout(() => plot?.redraw()));
  }

  const sandbox = {
    results: null,
    release,
    valueOf: (input) => (Number.isNaN(values[input.name]) && input.fallback !== null ? sandbox.results[input.fallback] : values[input.name]),
    stopsOf: (input) => input.stops.map((node) => sandbox.results[node]),
    move(input, value) {
      // Typed values that were refused may be valid together with this one.
      const waiting = settings.inputs.filter((other) => other !== input && other.waiting !== undefined);
      const together = Object.fromEntries(waiting.map((other) => [other.name, other.waiting]));
      if (waiting.length && !refusalOf({ ...together, [input.name]: value })) {
        Object.assign(values, together);
        for (const { name } of waiting) setByHand(name);
      }
      const refusal = refusalOf({ [input.name]: value });
      if (refusal) return input.refuse(refusal.words);
      values[input.name] = value;
      if (settings.private.includes(input)) {
        pafdash.stored("localStorage", `${settings.stock}/${input.name}`, String(value));
        return update(input);
      }
      setByHand(input.name);
      changed(input);
    },
    // Inputs that only came along with this one go back with it, and whatever is then on its link follows again.
    restore(input) {
      const carried = links.filter((link) => link.needs === input.name && !handSet.has(link.follower));
      for (const { follower } of carried) values[follower] = inputs.find(({ name }) => name === follower).observed;
      sandbox.move(input, input.observed);
      handSet.delete(input.name);
      for (const { follower, node, needs } of links) {
        if (Object.is(values[follower], sandbox.results[node])) follows[follower].checked = !needs || follows[needs].checked;
      }
    },
    ratesAt(level) {
      const leading = Object.assign(Object.create(values), { [curve.axis]: level });
      const results = graph.evaluate(nodes, Object.assign(leading, followersOf(leading)), forRates);
      return curve.rates.map((node) => results[node]);
    },
  };

  for (const input of inputs) {
    input.observed ??= NaN;
    const control = main.querySelector(`[data-input="${input.name}"]`); // a slide shows only the main ones
    input.show = control ? pafdash.controls.bind(control, input, sandbox) : () => {};
  }
  for (const { name, minimum, maximum, observed } of settings.private) {
    const saved = parseFloat(pafdash.stored("localStorage", `${settings.stock}/${name}`));
    values[name] = saved >= minimum && saved <= maximum ? saved : observed;
  }
  for (const [name, box] of Object.entries(follows)) {
    box.addEventListener("change", () => {
      (box.checked ? follow : hold)(name);
      changed();
      release();
    });
  }

  for (const button of main.querySelectorAll("[data-preset]")) {
    button.addEventListener("click", () => {
      for (const [name, value] of Object.entries(JSON.parse(button.dataset.preset))) sandbox.move(inputs.find((input) => input.name === name), value);
      release(true);
    });
  }
  document.getElementById("reset").addEventListener("click", () => {
    for (const input of settings.inputs) [values[input.name], shown[input.name]] = [input.observed, undefined];
    handSet.clear();
    for (const box of Object.values(follows)) box.checked = true;
    changed();
    release(true);
  });

  // Takes on another sandbox's scenario: its moved inputs, and the followers that are on their links.
  pafdash.adopt = (changes, linked) => {
    for (const { name, observed } of settings.inputs) values[name] = name in changes ? (changes[name] ?? NaN) : observed;
    handSet.clear();
    for (const [name, box] of Object.entries(follows)) box.checked = linked.includes(name);
    adopting = true;
    changed();
    release();
    adopting = false;
  };

  // The graph holds the data that the page was opened with, and must not stand beside figures from newer ones.
  let reloading = false; // the next poll would start a slow reload again, and so on for ever
  pafdash.keepCurrent = (digest) => {
    if (reloading || !digest || digest === settings.digest || document.querySelector("dialog[open]")) return;
    reloading = true;
    location.reload();
  };
  for (const kind of ["region-filled", "close"]) document.addEventListener(kind, () => pafdash.keepCurrent(main.querySelector("#region [data-digest]")?.dataset.digest), true);

  const axis = curve && settings.inputs.find((input) => input.name === curve.axis);
  const plot = curve && pafdash.bindCurve(document.getElementById("figure-curve"), curve, axis, sandbox);
  if (pafdash.site) readQuery(pafdash.site);
  update();
  requestAnimationFrame(() => setTimeout(() => plot?.redraw())); // after the answer has been painted

  const linked = location.hash && document.getElementById(location.hash.slice(1));
  linked?.closest?.("details")?.setAttribute("open", "");
  linked?.focus?.();
})();
