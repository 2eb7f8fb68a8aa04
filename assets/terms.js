// Explains a term on hover, tap or focus, opens a phone's "More" menu, and puts the first visit's guide away.
(() => {
  const GAP = 8;
  const tip = Object.assign(document.createElement("div"), { id: "tip", role: "tooltip", hidden: true });
  let owner = null;
  document.getElementById("main").append(tip);

  function show(term) {
    owner?.removeAttribute("aria-describedby");
    owner = term;
    tip.hidden = !term;
    if (!term) return;
    term.setAttribute("aria-describedby", tip.id);
    tip.textContent = term.dataset.tip;
    tip.style.left = 0;
    const box = term.getBoundingClientRect();
    const fitsBelow = box.bottom + tip.offsetHeight + GAP < innerHeight;
    tip.style.left = `${Math.max(GAP, Math.min(box.left, document.documentElement.clientWidth - tip.offsetWidth - GAP))}px`;
    tip.style.top = `${scrollY + (fitsBelow ? box.bottom : box.top - tip.offsetHeight)}px`;
  }

  for (const kind of ["click", "focusin", "mouseover"]) {
    document.addEventListener(kind, ({ target, buttons }) => {
      // The pointer may rest on the tip to read it, but a click there puts it away.
      if (kind !== "mouseover" || (target !== tip && !buttons)) show(target.closest?.(".term") ?? null);
    });
  }

  function closeMenus(except) {
    for (const more of document.querySelectorAll("[data-more]")) if (more !== except) more.ariaExpanded = "false";
  }

  document.addEventListener("click", ({ target }) => {
    const more = target.closest?.("[data-more]");
    closeMenus(more);
    if (more) more.ariaExpanded = String(more.ariaExpanded !== "true");
  });

  document.querySelector("[data-dismisses]")?.addEventListener("click", ({ target }) => {
    document.cookie = `${target.dataset.dismisses}=1; max-age=31536000; path=${target.value}; samesite=lax`;
    target.parentElement.remove();
    document.getElementById("main").focus();
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    show(null);
    closeMenus();
  });
})();
