// The Rules page's editor. The user's rule, and the choice of published ones, live in the address.
(() => {
  const card = document.getElementById("rule-editor");
  if (!card) return;
  const { address, numbers, page, region, typing } = pafdash;
  const settings = JSON.parse(card.dataset.editor);
  const { words, extras } = settings;
  const part = (id) => document.getElementById(id);
  const ticks = [...document.querySelectorAll("[data-compare]")];
  const hideCopied = pafdash.bindCopy(settings.digest);
  const figure = part("figure-rules");
  const badge = figure.querySelector(".provenance");
  const published = [badge.textContent, badge.dataset.provenance];
  const waiting = new Map(); // by box
  let rule = settings.own;
  let unreleased = false;

  const written = (value, { format }) => (value === null ? "" : numbers.writeExactly(value, format, page.symbols));
  const replaced = (list, index, value) => list.map((each, place) => (place === index ? value : each));
  const ticked = () => ticks.filter((box) => box.checked);

  function ruleQuery() {
    const corners = rule?.corners.map((corner) => corner.join(":")).join(",") ?? null;
    const given = Object.keys(extras).map((name) => [name, rule?.[name] ?? null]);
    return { rule: rule && "custom", corners, ...Object.fromEntries(given), name: rule?.name || null };
  }

  function show(held) {
    [part("own-rule").hidden, part("no-rule").hidden] = [!rule, Boolean(rule)];
    part("copied-step").hidden = !rule?.stepped;
    [badge.textContent, badge.dataset.provenance] = rule ? [words.own, "user"] : published;
    part("rule-over").hidden = !rule?.corners.some(([, rate]) => rate > settings.reference);
    draw(held);
    if (!held) showInTable();
  }

  function showInTable() {
    const body = figure.querySelector("tbody");
    body.querySelectorAll(".drawn").forEach((row) => row.remove());
    const [tonnes, rates] = settings.corner.map(({ format }) => format);
    const rows = pafdash.cornersOf(rule).map(([level, ...either]) => [[level, { ...tonnes, suffix: "" }], ...either.map((rate) => [rate, rates])]);
    body.prepend(...rows.map((cells) => pafdash.tableRow(rule.name || words.unnamed, cells)));
  }

  function commit(keepLast = false) {
    unreleased = false;
    show(false);
    hideCopied();
    address.set({ ...ruleQuery(), compare: ticked().map((box) => box.value).join(",") || "none" }, keepLast);
    if (address.get("panel")) region.refresh();
    else region.markStale(false);
  }

  // The message for the first corner that is not above the one before it.
  function disorder(corners) {
    const at = corners.findIndex(([biomass], index) => index && biomass <= corners[index - 1][0]);
    const [biomass, before] = [at, at - 1].map((index) => at > 0 && written(corners[index][0], settings.corner[0]));
    return at > 0 && typing.fill(words.order, { number: at + 1, biomass, before });
  }

  // A value that is out of order waits in its box, since the next one typed may put it right.
  function typeCorner(typed) {
    const cornersWith = (all) => all.reduce((corners, { index, axis, value }) => replaced(corners, index, replaced(corners[index], axis, value)), rule.corners);
    waiting.set(typed.box, typed);
    const accepted = [[...waiting.values()], [typed]].find((all) => !disorder(cornersWith(all)));
    if (!accepted) return typing.tell(typed.box, disorder(cornersWith([typed])));
    rule.corners = cornersWith(accepted);
    for (const { box, axis, value } of accepted) {
      box.value = written(value, settings.corner[axis]);
      typing.clear(box);
      waiting.delete(box);
    }
    commit();
  }

  function cornerRow(corner, index) {
    const row = part("corner-row").content.firstElementChild.cloneNode(true);
    const [boxes, problems] = ["input", ".problem"].map((selector) => row.querySelectorAll(selector));
    boxes.forEach((box, axis) => {
      box.id += `-${index + 1}`;
      box.ariaLabel = typing.fill(words.labels[axis], { number: index + 1 });
      box.setAttribute("aria-describedby", (problems[axis].id = `${box.id}-problem`));
      box.value = written(corner[axis], settings.corner[axis]);
      box.addEventListener("change", () => {
        waiting.delete(box);
        typing.take(box, { ...settings.corner[axis], base: rule.corners[index][axis] }, (value) => typeCorner({ box, index, axis, value }));
      });
    });
    const remove = row.querySelector("button");
    remove.ariaLabel = typing.fill(words.remove, { number: index + 1 });
    remove.disabled = rule.corners.length <= settings.count[0];
    remove.addEventListener("click", () => {
      reshape(rule.corners.filter((_, place) => place !== index));
      part("add-corner").focus();
    });
    return row;
  }

  function fillCorners() {
    waiting.clear();
    part("corners").replaceChildren(...(rule?.corners ?? []).map(cornerRow));
    part("add-corner").hidden = rule?.corners.length >= settings.count[1];
  }

  function fillBoxes() {
    fillCorners();
    part("rule-name").value = rule?.name ?? "";
    for (const [name, limits] of Object.entries(extras)) {
      part(`box-${name}`).value = written(rule?.[name] ?? null, limits);
      typing.clear(part(`box-${name}`));
    }
  }

  function reshape(corners) {
    rule.corners = corners;
    fillCorners();
    commit();
  }

  function replaceRule(next) {
    rule = next;
    fillBoxes();
    commit(true);
  }

  const draw = pafdash.bindRulesPlot(figure, settings, {
    rule: () => rule,
    ticked,
    moveCorner(index, [biomass, rate]) {
      const [before, after] = [rule.corners[index - 1]?.[0] ?? -1, rule.corners[index + 1]?.[0] ?? Infinity];
      const between = Math.min(Math.max(biomass, Math.floor(before) + 1), Math.ceil(after) - 1);
      const corners = replaced(rule.corners, index, [between, Math.min(rate, 1)]);
      if (disorder(corners)) return;
      rule.corners = corners;
      unreleased = true;
      region.markStale(true);
      fillCorners();
      show(true);
    },
    release: () => unreleased && commit(),
  });

  for (const [name, limits] of Object.entries(extras)) {
    const box = part(`box-${name}`);
    box.addEventListener("change", () =>
      typing.take(box, { ...limits, base: rule[name] }, (value) => {
        rule[name] = Number.isNaN(value) ? null : value;
        box.value = written(rule[name], limits);
        commit();
      }),
    );
  }
  part("rule-name").addEventListener("change", ({ target }) => {
    rule.name = target.value.trim();
    commit();
  });
  part("add-corner").addEventListener("click", () => {
    const gaps = rule.corners.slice(1).map(([biomass], index) => biomass - rule.corners[index][0]);
    const at = gaps.indexOf(Math.max(...gaps)); // halfway along the longest stretch, so the rule stays as it was
    const halfway = (axis) => numbers.settle((rule.corners[at][axis] + rule.corners[at + 1][axis]) / 2);
    reshape([...rule.corners.slice(0, at + 1), [halfway(0), halfway(1)], ...rule.corners.slice(at + 1)]);
    part(`corner-biomass-${at + 2}`).focus();
  });
  part("copy-rule").addEventListener("click", () => replaceRule({ ...settings.copies[part("copy-from").value], name: rule?.name ?? "" }));
  part("discard-rule").addEventListener("click", () => {
    replaceRule(null);
    part("copy-rule").focus();
  });
  for (const box of ticks) box.addEventListener("change", () => commit());
  for (const button of document.querySelectorAll("[data-tick]")) {
    button.addEventListener("click", () => {
      for (const box of ticks) box.checked = button.dataset.tick === "all";
      commit();
    });
  }

  fillBoxes();
  show(false);
})();
