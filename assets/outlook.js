// Binds the Outlook page to the loop. A drag reruns one plan and makes no request; the rest follows on release.
(() => {
  const holder = document.getElementById("outlook");
  if (!holder) return;
  const { address, graph, numbers, typing, page } = pafdash;
  const settings = JSON.parse(holder.dataset.outlook);
  const { nodes, grammar, price } = settings;
  const plans = pafdash.planner(grammar);
  const byId = (id) => document.getElementById(id);
  const start = plans.read(settings.start);
  const against = plans.read(settings.against);
  const hideCopied = pafdash.bindCopy(settings.link_digest);
  const own = {}; // the price and the share
  // On a static site no server has read the address.
  const linked = (name, parse) => (pafdash.site ? pafdash.site.take(name, parse) : address.get(name) ? parse(address.get(name)) : undefined);
  const answerable = (plan) => plan && (settings.held_only ? plans.heldYears(plan) === 0 : settings.has_rule || plan.every(({ kind }) => kind !== "rule"));
  function readPlans(text) {
    const found = text.split(grammar.separator).map(plans.read);
    return !pafdash.site || (found.every(answerable) && found.length <= grammar.most) ? found.filter(Boolean) : undefined;
  }
  let [lead = start, ...kept] = linked(grammar.parameter, readPlans) ?? [];
  let heldYears = plans.heldYears(lead) ?? plans.heldYears(start);
  let unreleased = false;

  // Runs plans in one loop, and remembers those that are still on show.
  function runner(description) {
    const runs = new Map();
    let loop;
    return (plan, years) => {
      const key = `${years} ${plans.write(plan)}`;
      const found = runs.get(key) ?? (loop ??= pafdash.loop.prepare(description)).run(plans.inputs(plan), years);
      runs.delete(key);
      runs.set(key, found);
      if (runs.size > 4 * grammar.most) runs.delete(runs.keys().next().value);
      return found;
    };
  }
  const run = runner(settings.loop);
  const runOther = settings.other_loop && runner(settings.other_loop);

  // Shows a plan in an element, beside the plan that it is weighed against.
  function show(element, runs, shownPlans) {
    const values = { ...own };
    for (const [name, years] of Object.entries(runs)) {
      years.forEach((year, position) => Object.entries(year).forEach(([summary, value]) => (values[`${name}:${position}:${summary}`] = value)));
    }
    const results = graph.evaluate(nodes, values);
    (element.showResults ??= pafdash.bind(element, settings.formats, page.symbols))(results);
    for (const part of element.querySelectorAll("[data-words]")) {
      const words = plans.words(shownPlans[part.dataset.words]);
      if (part.textContent !== words) part.textContent = words;
    }
    return results;
  }

  // As Holding.baseline in pafdash/simulation/holding.py.
  function baseline() {
    const years = plans.heldYears(lead);
    return years !== null ? plans.held(start[0].amount, years) : settings.has_rule ? plans.read(grammar.kinds.rule.text) : start;
  }

  const firstCatch = () => (lead[0].kind === "tonnes" ? lead[0].amount : Math.round(run(lead, settings.years)[0].catch_t));

  function showLead() {
    const base = baseline();
    own[settings.catch.name] = firstCatch();
    own[`observed:${settings.catch.name}`] = settings.catch.observed;
    controller.results = show(byId("lead"), { own: run(lead, settings.years), base: run(base, settings.years) }, { own: lead, base });
    pafdash.results = controller.results; // the figures follow the lead plan
    fan.sketch.follow(fan.content);
    showCatch(firstCatch(), firstCatch());
  }

  function showKept() {
    for (const element of document.querySelectorAll("[data-role=kept]")) element.remove();
    for (const original of document.querySelectorAll("[data-role=lead]")) {
      const copies = kept.map((plan) => {
        const copy = original.cloneNode(true);
        Object.assign(copy.dataset, { role: "kept", plan: plans.write(plan) });
        copy.querySelector("h3")?.replaceChildren(settings.words.kept);
        copy.querySelector("[data-remove]")?.removeAttribute("hidden");
        return copy;
      });
      original.after(...copies);
    }
  }

  function showRest() {
    for (const element of document.querySelectorAll("[data-plan]")) {
      const plan = element.dataset.role === "lead" ? lead : plans.read(element.dataset.plan);
      show(element, { own: run(plan, settings.loop.years.length), base: run(against, settings.years) }, { own: plan, base: against });
    }
    if (runOther) show(byId("other-survival"), { own: runOther(lead, settings.years) }, { own: lead });
    fan.draw();
    credit.dataset.sources = `${plans.words(lead)}; ${sources}`;
    for (const radio of radios) radio.checked = Number(radio.value) === plans.heldYears(lead);
    rows.forEach(({ menu, box }, position) => {
      const { kind, amount } = plans.item(lead, position);
      const { format } = grammar.kinds[kind];
      menu.value = kind;
      box.disabled = !format;
      box.value = format ? numbers.writeExactly(amount, format, page.symbols) : "";
      typing.clear(box);
    });
    byId("plans").classList.remove("behind");
  }

  function writeAddress(keepLast) {
    const listed = [lead, ...kept].map(plans.write).join(grammar.separator);
    address.set({ [grammar.parameter]: listed === settings.start ? null : listed }, keepLast);
  }

  function move(plan) {
    lead = plan;
    heldYears = plans.heldYears(plan) ?? heldYears;
    showLead();
    if (unreleased) return;
    unreleased = true;
    hideCopied();
    byId("plans").classList.add("behind");
  }

  function release(keepLast = false) {
    if (!unreleased) return;
    unreleased = false;
    writeAddress(keepLast);
    showRest();
    announce(`${byId("answer").innerText} ${byId("trade-off").innerText}`, false);
    requestAnimationFrame(() => setTimeout(() => byId("figure-risk").draw()));
  }

  function choose(plan, keepLast = false) {
    move(plan);
    release(keepLast);
  }

  function announce(words, visible) {
    byId("announcement").textContent = words.replace(/\s+/g, " ");
    byId("announcement").classList.toggle("unseen", !visible);
  }

  // What assets/control.js drives.
  const controller = {
    results: null,
    release,
    valueOf: firstCatch,
    stopsOf: (input) => input.stops.map((node) => controller.results[node]),
    restore: (input) => controller.move(input, input.observed),
    move(input, value) {
      if (input === settings.catch) return move(plans.held(value, heldYears));
      own[input.name] = value;
      if (input.name === price.name) address.set({ [price.parameter]: Number.isNaN(value) ? null : String(value) });
      else pafdash.stored("localStorage", `${settings.stock}/${input.name}`, String(value));
      input.show(value, value);
      hideCopied();
      showLead();
      showRest();
    },
  };

  const bindControl = (input) => pafdash.controls.bind(document.querySelector(`[data-input="${input.name}"]`), input, controller);
  const showCatch = bindControl(settings.catch);
  const fan = byId("figure-fan");
  const radios = [...document.querySelectorAll("[name=hold]")];
  const rows = [...document.querySelectorAll(".plan-year")].map((row) => ({ menu: row.querySelector("select"), box: row.querySelector("input") }));
  const credit = document.querySelector("#figure-fan [data-sources]");
  const { sources } = credit.dataset;

  for (const input of settings.private) {
    input.observed ??= NaN;
    // The price is the address's, so that a link, a pin and a proposal have the dollars that are on show.
    const linkedPrice = () => price.value ?? pafdash.site?.take(price.parameter, (text) => pafdash.site.number(text, input));
    const saved = parseFloat(input.name === price.name ? linkedPrice() : pafdash.stored("localStorage", `${settings.stock}/${input.name}`));
    own[input.name] = saved >= input.minimum && saved <= input.maximum ? saved : input.observed;
    input.show = bindControl(input);
    input.show(own[input.name], own[input.name]);
  }

  for (const button of document.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => {
      const amount = numbers.settle(firstCatch() + Number(button.dataset.step));
      choose(plans.held(Math.min(Math.max(amount, settings.catch.minimum), settings.catch.maximum), heldYears));
    });
  }
  for (const radio of radios) radio.addEventListener("change", () => choose(plans.held(firstCatch(), Number(radio.value))));
  rows.forEach(({ menu, box }, position) => {
    const set = (amount) => choose(plans.withItem(lead, position, { kind: menu.value, amount }, rows.length));
    // A new kind starts from what the year takes now.
    menu.addEventListener("change", () => set(Number((controller.results[settings.amounts[menu.value]?.[position]] || 0).toPrecision(3))));
    // A typed change, such as -15%, is from the catch that the slider starts at, or from the year's own share.
    const base = () => (menu.value === "tonnes" ? settings.catch.observed : plans.item(lead, position).amount);
    box.addEventListener("focus", () => box.select());
    box.addEventListener("change", () => typing.take(box, { ...grammar.kinds[menu.value], base: base() }, set));
  });

  function keep(list) {
    kept = list;
    writeAddress(true);
    showKept();
    showRest();
  }
  byId("keep").addEventListener("click", () => {
    const others = kept.filter((plan) => plans.write(plan) !== plans.write(lead));
    const isFull = others.length + 1 >= grammar.most;
    if (!isFull && others.length === kept.length) keep([...kept, lead]);
    announce(isFull ? settings.words.full : settings.words.added, true);
  });
  byId("plans").addEventListener("click", ({ target, detail }) => {
    if (!("remove" in target.dataset) || detail > 1) return; // a second click would fall on the next plan's button
    keep(kept.filter((plan) => plans.write(plan) !== target.closest("[data-plan]").dataset.plan));
    byId("plans").focus({ preventScroll: true });
  });
  byId("reset").addEventListener("click", () => choose(start, true));

  showLead();
  requestAnimationFrame(() =>
    setTimeout(() => {
      showKept();
      showRest();
    }),
  );
})();
