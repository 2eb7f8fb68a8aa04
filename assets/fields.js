// Controls marked `data-param` set that parameter of the address, and the page's region follows.
(() => {
  const { address, region, typing } = pafdash;

  function resetMenus() {
    for (const option of document.querySelectorAll("select[data-reload] option")) option.selected = option.defaultSelected;
  }

  function apply(field, value) {
    const { param, clears, reveal } = field.dataset;
    const changes = { [param]: value === "" || value === field.dataset.default ? null : value };
    if (clears && (value !== "" || "reload" in field.dataset)) changes[clears] = null;
    const reloads = "reload" in field.dataset;
    const all = reloads && !pafdash.mayLeave() ? null : pafdash.switched(changes);
    if (!all) return resetMenus();
    if (reloads) {
      pafdash.stored("sessionStorage", "focus", field.id);
      return location.assign(address.link({ ...pafdash.dropsWith?.(param), ...all }));
    }
    address.set(all);
    region.refresh(reveal);
  }

  function listed(field, separator, item, wanted) {
    const others = (address.get(field.dataset.param) ?? "").split(separator).filter((other) => other && other !== item);
    return [...others, ...(wanted ? [item] : [])].join(separator);
  }

  function typed(box) {
    typing.take(box, JSON.parse(box.dataset.typing), (value) => {
      const text = Number.isNaN(value) ? "" : String(value);
      // The other end of a range gives way, so that the two can be typed in either order.
      const other = document.getElementById(box.dataset.notAbove ?? box.dataset.notBelow);
      const [its] = other ? pafdash.numbers.read(other.value, JSON.parse(other.dataset.typing), pafdash.page.symbols) : [];
      if (box.dataset.notAbove ? value > its : value < its) address.set({ [other.dataset.param]: text });
      if (!("add" in box.dataset)) return apply(box, text);
      box.value = "";
      if (text) apply(box, listed(box, "_", text, true));
    });
  }

  document.addEventListener("change", ({ target: field }) => {
    if (!field.dataset?.param) return;
    if (field.dataset.typing) typed(field);
    else if ("item" in field.dataset) apply(field, listed(field, ",", field.value, field.checked));
    else apply(field, field.type === "checkbox" && !field.checked ? (field.dataset.unchecked ?? "") : field.value);
  });

  for (const kind of ["keydown", "focusout"]) {
    document.addEventListener(kind, ({ target: box, key = "Enter" }) => {
      if (key !== "Enter" || !("pending" in (box.dataset ?? {}))) return;
      delete box.dataset.pending;
      box.dispatchEvent(new Event("change", { bubbles: true }));
    });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("button[data-param]");
    if (!button) return;
    const same = (item) => Number(item) === Number(button.value);
    if (!("remove" in button.dataset)) return apply(button, button.value);
    apply(button, address.get(button.dataset.param).split("_").filter((item) => !same(item)).join("_"));
  });

  // A keyboard user who stepped through a menu carries on from it.
  document.getElementById(pafdash.stored("sessionStorage", "focus") || null)?.focus();
  pafdash.stored("sessionStorage", "focus", "");

  // Back may restore this page with a menu still on the choice that led away from it.
  addEventListener("pageshow", resetMenus);
})();
