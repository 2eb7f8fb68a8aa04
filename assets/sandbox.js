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
  const follows = Object.fromEntries(links.map(({ follower }) => [follower, main.querySelector(`[data-follower="${follower}"]`)]));
  const forLinks = graph.needed(nodes, links.map((link) => link.node));
  const forRates = graph.needed(nodes, curve?.rates ?? []);
  const showResults = pafdash.bind(main, settings.formats, page.symbols);
  const hideCopied = pafdash.bindCopy(settings.digest);
  const shown = {};
  let unreleased = false;

  function followersOf(leading) {
    const results = graph.evaluate(nodes, leading, forLinks);
    return Object.fromEntries(links.filter((link) => follows[link.follower].checked).map((link) => [link.follower, results[link.node]]));
  }

  function hold(name) {
    if (follows[name]) follows[name].checked = false;
    for (const link of links) if (link.needs === name) hold(link.follower);
  }

  function follow(name) {
    follows[name].checked = true;
    for (const link of links) if (link.follower === name && link.needs) follows[link.needs].checked = true;
    for (const link of links) if (link.needs === name) follows[link.follower].checked = true;
  }

  function update(touched) {
    Object.assign(values, followersOf(values));
    sandbox.results = graph.evaluate(nodes, values);
    showResults(sandbox.results);
    for (const input of inputs) {
      if (input === touched || !Object.is(shown[input.name], values[input.name])) input.show((shown[input.name] = values[input.name]));
    }
    plot?.mark();
  }

  function changed(touched) {
    update(touched);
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

  function release(keepLast = false) {
    if (!unreleased) return;
    unreleased = false;
    main.classList.remove("moving");
    address.set(query(), keepLast);
    const spoken = [".answer-main h1", "#zone", "#sentence"].map((part) => main.querySelector(part).innerText.trim());
    document.getElementById("announcement").textContent = spoken.join(". ").replace(/\s+/g, " ");
    if (!main.classList.contains("no-region")) region.refresh();
    requestAnimationFrame(() => setTimeout(() => plot?.redraw()));
  }

  const sandbox = {
    results: null,
    release,
    valueOf: (input) => values[input.name],
    stopsOf: (input) => input.stops.map((node) => sandbox.results[node]),
    move(input, value) {
      values[input.name] = value;
      if (settings.private.includes(input)) {
        pafdash.stored("localStorage", `${settings.stock}/${input.name}`, String(value));
        return update(input);
      }
      hold(input.name);
      changed(input);
    },
    restore(input) {
      sandbox.move(input, input.observed);
      const link = links.find(({ follower }) => follower === input.name);
      if (link && Object.is(input.observed, sandbox.results[link.node])) follows[input.name].checked = !link.needs || follows[link.needs].checked;
    },
    ratesAt(level) {
      const leading = Object.assign(Object.create(values), { [curve.axis]: level });
      const results = graph.evaluate(nodes, Object.assign(leading, followersOf(leading)), forRates);
      return curve.rates.map((node) => results[node]);
    },
  };

  for (const input of inputs) {
    input.observed ??= NaN;
    input.show = pafdash.controls.bind(main.querySelector(`[data-input="${input.name}"]`), input, sandbox);
  }
  for (const { name, minimum, maximum } of settings.private) {
    const saved = parseFloat(pafdash.stored("localStorage", `${settings.stock}/${name}`));
    values[name] = saved >= minimum && saved <= maximum ? saved : NaN;
  }
  for (const [name, box] of Object.entries(follows)) {
    box.addEventListener("change", () => {
      (box.checked ? follow : hold)(name);
      changed();
      release();
    });
  }

  document.getElementById("reset").addEventListener("click", () => {
    for (const input of settings.inputs) input.show((values[input.name] = input.observed));
    for (const box of Object.values(follows)) box.checked = true;
    changed();
    release(true);
  });

  // Values that belong to one year or area do not carry over to another.
  pafdash.dropsWith = (parameter) => {
    const dropped = settings.inputs.filter((input) => input.yearly && parameter !== "rule");
    return Object.fromEntries(dropped.map((input) => [input.name, null]));
  };

  const axis = curve && settings.inputs.find((input) => input.name === curve.axis);
  const plot = curve && pafdash.bindCurve(document.getElementById("figure-curve"), curve, axis, sandbox);
  update();
  requestAnimationFrame(() => setTimeout(() => plot?.redraw())); // after the answer has been painted

  const linked = location.hash && document.getElementById(location.hash.slice(1));
  linked?.closest?.("details")?.setAttribute("open", "");
  linked?.focus?.();
})();
